from dataclasses import replace
from datetime import timedelta
from typing import Any, Self

from django.db import models
from django.utils import timezone

from committees.fuzzy import aggregation
from committees.fuzzy.thresholds import DEFAULT_STANCES, LEAST_INTERACTIONS, Stance
from reputation.models import Method
from vomes.members.models import Member
from vomes.organizations.models import VO, Membership

DEFAULT_STANCE = DEFAULT_STANCES[Method.GUARDED]


class Policy(models.Model):
    """One version of how a VO decides. A change makes a new version, so old verdicts keep theirs."""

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

    method = models.CharField(max_length=16, choices=Method, default=Method.GUARDED)
    alpha = models.FloatField(default=DEFAULT_STANCE.alpha)
    unr = models.FloatField(default=DEFAULT_STANCE.unr)
    ind = models.FloatField(default=DEFAULT_STANCE.ind)
    rel = models.FloatField(default=DEFAULT_STANCE.rel)
    operator = models.CharField(max_length=16, choices=Operator, default=Operator.MAX_MIN)
    threshold = models.FloatField(default=0.5)
    least_interactions = models.PositiveIntegerField(default=LEAST_INTERACTIONS)

    admits_automatically = models.BooleanField(default=True)
    declines_automatically = models.BooleanField(default=True)
    # 0 leaves reviews to be started by hand.
    review_minutes = models.PositiveIntegerField(default=7 * 24 * 60)
    review_action = models.CharField(max_length=16, choices=ReviewAction, default=ReviewAction.FLAG)
    suspension_cap = models.FloatField(default=0.05)

    judge = models.CharField(max_length=16, choices=Judge, default=Judge.THRESHOLDS)
    neighbours = models.PositiveSmallIntegerField(default=3)
    fuzzifier = models.FloatField(default=2.0)
    trust_reputation = models.CharField(
        max_length=16, choices=TrustReputation, default=TrustReputation.DISCRETE
    )
    trust_combination = models.CharField(
        max_length=16, choices=TrustCombination, default=TrustCombination.LINEAR
    )
    trust_forgetting = models.FloatField(default=0.4)

    class Meta:
        ordering = ["-version"]
        constraints = [models.UniqueConstraint(fields=["vo", "version"], name="one_policy_a_version")]

    def __str__(self) -> str:
        return f"Policy of {self.vo}, version {self.version}"

    @classmethod
    def setting_names(cls) -> list[str]:
        """The fields that an administrator sets."""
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
        """A representative has a voice only while a member in good standing."""
        return self.filter(_in_good_standing())

    def with_standing(self) -> Self:
        """Adds `is_sitting`."""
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
