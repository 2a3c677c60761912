from django.db import models
from django.utils import timezone

from committees.fuzzy import aggregation
from committees.models.policy import Policy
from vomes.members.models import Member


class Outcome(models.TextChoices):
    RELIABLE = aggregation.RELIABLE
    UNRELIABLE = aggregation.UNRELIABLE
    UNDECIDED = aggregation.UNDECIDED


class Sitting(models.Model):
    """What the verdicts of one occasion share: the policy, the operator's settings and who sat."""

    policy = models.ForeignKey(Policy, models.PROTECT, related_name="sittings")
    held_at = models.DateTimeField(default=timezone.now)
    beta = models.FloatField()
    start_value = models.FloatField()
    start_weight = models.FloatField()
    # When the guarded fit was made that told of sites, days and witnesses. Null if none was used.
    fitted_at = models.DateTimeField(null=True, blank=True)

    def __str__(self) -> str:
        return f"Sitting of {self.held_at:%Y-%m-%d}"


class Seat(models.Model):
    """A representative as they were at a sitting."""

    sitting = models.ForeignKey(Sitting, models.CASCADE, related_name="seats")
    position = models.PositiveSmallIntegerField()
    member = models.ForeignKey(Member, models.SET_NULL, null=True, related_name="+")
    weight = models.FloatField()
    alpha = models.FloatField()
    unr = models.FloatField()
    ind = models.FloatField()
    rel = models.FloatField()

    private_fields = ("member",)

    class Meta:
        ordering = ["position"]

    def __str__(self) -> str:
        return str(self.member or "An erased member")


class Verdict(models.Model):
    """What a committee found about one member, with all that produced it."""

    class Reason(models.TextChoices):
        """Why a verdict is undecided."""

        NO_COMMITTEE = "no-committee", "No committee"
        CONTESTED_CLAIM = "contested-claim", "Contested claim"
        UNCONFIRMED_CLAIM = "unconfirmed-claim", "Unconfirmed login"
        TOO_LITTLE_EVIDENCE = "too-little-evidence", "Too few jobs"
        ALL_ABSTAIN = "all-abstain", "Nobody could judge"
        DIVIDED = "divided", "Committee divided"
        UNSURE = "unsure", "Committee unsure"

    sitting = models.ForeignKey(Sitting, models.CASCADE, related_name="verdicts", db_index=False)
    member = models.ForeignKey(Member, models.CASCADE, related_name="verdicts")
    outcome = models.CharField(max_length=16, choices=Outcome)
    # What the review before this one found, so that a list of changes needs no join.
    earlier_outcome = models.CharField(max_length=16, choices=Outcome, blank=True)
    reason = models.CharField(max_length=32, choices=Reason, blank=True)
    reliable = models.FloatField()
    indeterminate = models.FloatField()
    unreliable = models.FloatField()
    reputation = models.FloatField()
    spread = models.FloatField()
    interactions = models.PositiveIntegerField()
    # Sentences on the evidence that the reputation method discounted.
    discounts = models.JSONField(default=list)
    # The member's recent jobs: see committees.judging.evidence. Empty on a review's reliable verdicts.
    evidence = models.JSONField(default=dict)
    # One committees.judging.rows.ROW for each seat. Packed, as a review of 10,000 members has 200,000.
    judgments = models.BinaryField()
    # What the judge adds, such as the neighbours that fuzzy k-NN went by.
    details = models.JSONField(default=dict)

    # Left out of a member's download of their own data: they tell who judged how.
    private_fields = ("judgments", "details")

    class Meta:
        indexes = [
            models.Index(
                fields=["sitting", "outcome", "earlier_outcome", "reputation", "member"],
                name="verdicts_of_sitting",
            )
        ]

    def __str__(self) -> str:
        return f"{self.member}: {self.outcome}"

    @property
    def is_withheld(self) -> bool:
        """Undecided by a rule, whatever the committee's degrees."""
        return self.reason not in ("", self.Reason.DIVIDED, self.Reason.UNSURE)

    @property
    def lacks_jobs(self) -> bool:
        """Undecided only because too few jobs leave a wide margin."""
        return bool(self.evidence.get("too_few_jobs"))

    @property
    def why_undecided(self) -> str:
        return self.Reason.TOO_LITTLE_EVIDENCE.label if self.lacks_jobs else self.get_reason_display()
