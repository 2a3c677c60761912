from dataclasses import dataclass, replace
from datetime import timedelta
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.deconstruct import deconstructible

from committees.fuzzy import aggregation, knn
from committees.fuzzy.thresholds import DEFAULT_STANCES, LEAST_INTERACTIONS, Stance
from reputation.models import Method
from vomes.members.models import Member
from vomes.organizations.models import VO, Membership

DEFAULT_STANCE = DEFAULT_STANCES[Method.GUARDED]


@deconstructible
@dataclass
class Between:
    """A validator for a range. Django's own pair would let NaN through."""

    lowest: float
    highest: float

    def __call__(self, value: float) -> None:
        if not self.lowest <= value <= self.highest:
            raise ValidationError(f"Must be from {self.lowest:,} to {self.highest:,}.")


class Policy(models.Model):
    """One version of how a VO decides. A change makes a new version, so old verdicts keep theirs.

    The form, the API and the checks all take a setting's label, help and range from its field here.
    """

    class Judge(models.TextChoices):
        THRESHOLDS = "thresholds", "By thresholds"
        FKNN = "fknn", "By similar members (fuzzy k-NN)"
        INCREMENTAL = "incremental", "By incremental trust"

    class Operator(models.TextChoices):
        MAX_MIN = aggregation.MAX_MIN, "The strongest voice counts (max-min)"
        MEAN = aggregation.MEAN, "Every voice counts (weighted mean)"

    class ReviewAction(models.TextChoices):
        FLAG = "flag", "Flag them for an administrator"
        SUSPEND = "suspend", "Suspend them"

    class Sponsors(models.TextChoices):
        NOBODY = "nobody", "Nobody"
        COMMITTEE = "committee", "Representatives and administrators"
        RELIABLE = "reliable", "They, and any member whom the committee finds reliable"

    class TrustReputation(models.TextChoices):
        DISCRETE = "discrete"
        BETA = "beta"

    class TrustCombination(models.TextChoices):
        LINEAR = "linear"
        MAMDANI = "mamdani"

    vo = models.ForeignKey(VO, models.CASCADE, related_name="policies")
    version = models.PositiveIntegerField(default=1)
    author = models.ForeignKey(Member, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)

    method = models.CharField(
        "reputation method",
        max_length=16,
        choices=Method,
        default=Method.GUARDED,
        help_text="Guarded (recommended) discounts faked jobs and sites' faults. Classic counts them all.",
    )
    # `Stance` checks these four, since their order matters too.
    alpha = models.FloatField(
        "weight of own experience (α)",
        default=DEFAULT_STANCE.alpha,
        help_text="0 goes by everyone's jobs with the person; 1 only by the representative's own.",
    )
    unr = models.FloatField("unreliable below (Unr)", default=DEFAULT_STANCE.unr)
    ind = models.FloatField("most in doubt at (Ind)", default=DEFAULT_STANCE.ind)
    rel = models.FloatField("reliable from (Rel)", default=DEFAULT_STANCE.rel)
    operator = models.CharField(
        "combining the representatives", max_length=16, choices=Operator, default=Operator.MAX_MIN
    )
    threshold = models.FloatField(
        "verdict threshold",
        default=0.5,
        validators=[Between(0, 0.99)],
        help_text="The share of the committee's degrees that a verdict must exceed.",
    )
    least_interactions = models.PositiveIntegerField(
        "least evidence, in jobs",
        default=LEAST_INTERACTIONS,
        validators=[Between(1, 1_000_000)],
        help_text="With fewer, only a sponsor or opinions in person can decide.",
    )

    admits_automatically = models.BooleanField("admit reliable applicants", default=True)
    declines_automatically = models.BooleanField("decline unreliable applicants", default=True)
    review_minutes = models.PositiveIntegerField(
        "minutes between reviews",
        default=7 * 24 * 60,
        validators=[Between(0, 10 * 366 * 24 * 60)],
        help_text="With 0, reviews are started by hand.",
    )
    review_action = models.CharField(
        "when a review finds members unreliable",
        max_length=16,
        choices=ReviewAction,
        default=ReviewAction.FLAG,
    )
    suspension_cap = models.FloatField(
        "share that one review may suspend",
        default=0.05,
        validators=[Between(0, 1)],
        help_text="Past this share of the members it suspends nobody, and asks you.",
    )

    sponsors = models.CharField(
        "who may sponsor",
        max_length=16,
        choices=Sponsors,
        default=Sponsors.COMMITTEE,
        help_text="On a sponsor's word, an applicant with too few jobs is admitted on probation.",
    )
    managers_sponsor = models.BooleanField("group managers may sponsor too", default=False)
    sponsor_limit = models.PositiveSmallIntegerField(
        "newcomers for each sponsor at a time", default=3, validators=[Between(1, 500)]
    )
    probation_days = models.PositiveSmallIntegerField(
        "days of probation",
        default=90,
        validators=[Between(1, 730)],
        help_text="A review ends it sooner, once their own jobs show them reliable.",
    )

    judge = models.CharField("representatives judge", max_length=16, choices=Judge, default=Judge.THRESHOLDS)
    neighbours = models.PositiveSmallIntegerField(
        "neighbours (k)", default=3, validators=[Between(1, knn.MOST_NEIGHBOURS)], help_text="For fuzzy k-NN."
    )
    fuzzifier = models.FloatField(
        "fuzzifier (b)",
        default=2.0,
        validators=[Between(1.01, knn.LARGEST_FUZZIFIER)],
        help_text="For fuzzy k-NN.",
    )
    trust_reputation = models.CharField(
        "kind of reputation",
        max_length=16,
        choices=TrustReputation,
        default=TrustReputation.DISCRETE,
        help_text="For incremental trust.",
    )
    trust_combination = models.CharField(
        "combination",
        max_length=16,
        choices=TrustCombination,
        default=TrustCombination.LINEAR,
        help_text="For incremental trust.",
    )
    trust_forgetting = models.FloatField(
        "forgetting factor", default=0.4, validators=[Between(0, 1)], help_text="For incremental trust."
    )

    class Meta:
        ordering = ["-version"]
        constraints = [models.UniqueConstraint(fields=["vo", "version"], name="one_policy_a_version")]

    def __str__(self) -> str:
        return f"Policy of {self.vo}, version {self.version}"

    @classmethod
    def setting_names(cls) -> list[str]:
        """Return the names of the fields that an administrator sets."""
        bookkeeping = {"id", "vo", "version", "author", "created_at"}
        return [field.name for field in cls._meta.concrete_fields if field.name not in bookkeeping]

    @property
    def settings(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.setting_names()}

    @property
    def stance(self) -> Stance:
        return Stance(self.alpha, self.unr, self.ind, self.rel)

    @property
    def review_interval(self) -> timedelta:
        return timedelta(minutes=self.review_minutes)


class RepresentativeQuerySet(models.QuerySet["Representative"]):
    def sitting(self) -> Self:
        """Keep those who have a voice: a representative has one only while in good standing."""
        return self.filter(_in_good_standing())

    def with_standing(self) -> Self:
        """Annotate each with `is_sitting`."""
        return self.annotate(is_sitting=_in_good_standing())


def _in_good_standing() -> models.Exists:
    own = Membership.objects.filter(vo=models.OuterRef("vo"), member=models.OuterRef("member"))
    return models.Exists(own.in_good_standing())


class Representative(models.Model):
    """A seat on a VO's committee. Where α or the thresholds are empty, the policy's apply."""

    vo = models.ForeignKey(VO, models.CASCADE, related_name="representatives")
    member = models.ForeignKey(Member, models.CASCADE, related_name="representations")
    weight = models.FloatField(default=1.0)
    alpha = models.FloatField(null=True, blank=True)
    unr = models.FloatField(null=True, blank=True)
    ind = models.FloatField(null=True, blank=True)
    rel = models.FloatField(null=True, blank=True)

    objects = RepresentativeQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["vo", "member"], name="one_seat_a_member"),
            models.CheckConstraint(condition=models.Q(weight__gt=0, weight__lte=1), name="weight_in_range"),
        ]

    def __str__(self) -> str:
        return f"{self.member}, representative of {self.vo}"

    @property
    def own_values(self) -> dict[str, float]:
        values = {"alpha": self.alpha, "unr": self.unr, "ind": self.ind, "rel": self.rel}
        return {name: value for name, value in values.items() if value is not None}

    def stance_under(self, policy: Policy) -> Stance:
        return replace(policy.stance, **self.own_values)
