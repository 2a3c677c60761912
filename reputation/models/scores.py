from django.db import models

from vomes.members.models import Member

__all__ = [
    "ChangeCounter",
    "FittedTerms",
    "JobSums",
    "LocalOverride",
    "LocalReputations",
    "Method",
    "MovedMember",
    "Pattern",
    "Reputation",
    "ScoreShard",
]


class Method(models.TextChoices):
    GUARDED = "guarded"
    CLASSIC = "classic"


class Reputation(models.Model):
    """A member's global reputation by one method. A member with no jobs has no row."""

    # A recompute may finish after a member was merged away. The next one removes that row.
    member = models.ForeignKey(
        Member, models.CASCADE, related_name="reputations", db_index=False, db_constraint=False
    )
    method = models.CharField(max_length=16, choices=Method)
    value = models.FloatField()
    spread = models.FloatField(default=0)
    upside = models.FloatField(default=0, db_default=0, help_text="Guarded: how much drift may add to it.")
    interactions = models.PositiveIntegerField()
    partner_count = models.PositiveIntegerField(help_text="How many members they have worked with.")
    signed_ratio = models.FloatField(null=True, blank=True, help_text="Classic V/S, which may be negative.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["member", "method"], name="one_reputation_a_method")]

    def __str__(self) -> str:
        return f"{self.member}: {self.value:.2f}"


class LocalReputations(models.Model):
    """How each partner has seen a member, with the rest of the working behind their reputation.

    Pairs can outnumber jobs, so they are packed into pieces: see `reputation.stored.packing`.
    """

    member = models.ForeignKey(Member, models.CASCADE, related_name="+", db_index=False, db_constraint=False)
    method = models.CharField(max_length=16, choices=Method)
    piece = models.PositiveSmallIntegerField(default=0, help_text="Only 0 has discounts and a summary.")
    discounts = models.TextField(blank=True, help_text="One sentence a line.")
    summary = models.BinaryField(help_text="Classic: counts, V and S. Guarded: the reputation over time.")
    partners = models.BinaryField()

    class Meta:
        verbose_name_plural = "local reputations"
        constraints = [models.UniqueConstraint(fields=["member", "method", "piece"], name="one_row_a_piece")]

    def __str__(self) -> str:
        return f"Local reputations of {self.member}"


class LocalOverride(models.Model):
    """An observer's own word for their local reputation of a subject, under either method."""

    observer = models.ForeignKey(Member, models.CASCADE, related_name="overrides")
    subject = models.ForeignKey(Member, models.CASCADE, related_name="+")
    value = models.FloatField()
    reason = models.TextField(blank=True)
    updated_at = models.DateTimeField(auto_now=True)

    private_fields = ("subject",)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["observer", "subject"], name="one_override_a_pair")]

    def __str__(self) -> str:
        return f"{self.observer} on {self.subject}: {self.value:.2f}"


class ChangeCounter(models.Model):
    """Counts changes to the past, which no new interaction id gives away. Its rows also serve as locks."""

    class Kind(models.TextChoices):
        REMOVALS = "removals"
        MOVES = "moves"

    kind = models.CharField(max_length=16, choices=Kind, unique=True)
    count = models.BigIntegerField(default=0)

    def __str__(self) -> str:
        return f"{self.count} {self.kind}"


class MovedMember(models.Model):
    """A member who gained or lost a login in a numbered move. They may no longer exist."""

    move = models.BigIntegerField(db_index=True)
    member_id = models.BigIntegerField()

    def __str__(self) -> str:
        return f"Member {self.member_id} in move {self.move}"


class ScoreShard(models.Model):
    """What the stored reputations of one slice of the members were computed from."""

    method = models.CharField(max_length=16, choices=Method)
    number = models.PositiveSmallIntegerField()
    last_interaction = models.BigIntegerField(default=0)
    removals = models.BigIntegerField(default=0)
    moves = models.BigIntegerField(default=0)
    inputs = models.CharField(max_length=100, blank=True)
    as_of = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["method", "number"], name="one_row_a_shard")]

    def __str__(self) -> str:
        return f"Shard {self.number} of {self.method}"


class JobSums(models.Model):
    """One block of interaction ids, counted by provider, user and day: see `reputation.stored.sums`."""

    block = models.BigIntegerField(unique=True)
    last_interaction = models.BigIntegerField()
    counts = models.BinaryField()

    class Meta:
        verbose_name_plural = "job sums"

    def __str__(self) -> str:
        return f"Sums up to job {self.last_interaction}"


class FittedTerms(models.Model):
    """What the last guarded fit found about one block of login ids: see `reputation.stored.fits`."""

    block = models.BigIntegerField(unique=True)
    terms = models.BinaryField()
    outages = models.BinaryField()

    class Meta:
        verbose_name_plural = "fitted terms"

    def __str__(self) -> str:
        return f"Terms of block {self.block}"


class Pattern(models.Model):
    """Evidence for the operator from the latest guarded recompute: some jobs, beside others to compare."""

    class Kind(models.TextChoices):
        RING = "ring", "Close circle"
        FAILING_PROVIDER = "failing-provider", "Failing provider"

    kind = models.CharField(max_length=16, choices=Kind)
    member_ids = models.JSONField()
    jobs = models.BigIntegerField()
    troubled = models.BigIntegerField()
    other_jobs = models.BigIntegerField()
    other_troubled = models.BigIntegerField()

    def __str__(self) -> str:
        return f"{self.get_kind_display()} with {self.jobs} jobs"
