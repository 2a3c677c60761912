from typing import Self

from django.db import models
from django.utils import timezone

from committees.models.verdicts import Sitting, Verdict
from vomes.members.models import Member
from vomes.organizations.models import VO


class Review(models.Model):
    """One look at all of a VO's active members. Their verdicts are those of its sitting."""

    vo = models.ForeignKey(VO, models.CASCADE, related_name="reviews")
    sitting = models.OneToOneField(Sitting, models.PROTECT, related_name="review")
    ran_at = models.DateTimeField(default=timezone.now)
    # When it was scheduled or asked for, by which a job that runs twice knows that it has run.
    due_at = models.DateTimeField(null=True, blank=True)
    reliable = models.PositiveIntegerField()
    undecided = models.PositiveIntegerField()
    unreliable = models.PositiveIntegerField()
    flagged = models.PositiveIntegerField()
    suspended = models.PositiveIntegerField()
    # It would have suspended more than the policy allows, so it suspended nobody and asked.
    was_stopped = models.BooleanField(default=False)
    # The mean reputation of the members with enough jobs to be judged.
    trust_level = models.FloatField(null=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["vo", "due_at"], name="one_review_a_slot")]

    def __str__(self) -> str:
        return f"Review of {self.vo}, {self.ran_at:%Y-%m-%d}"


class FlagQuerySet(models.QuerySet["Flag"]):
    def waiting(self) -> Self:
        """Keep those that no person has looked at."""
        return self.filter(status__in=[Flag.Status.FLAGGED, Flag.Status.SUSPENDED])


class Flag(models.Model):
    """A review's finding that a member is unreliable. It stands through later reviews until it is settled."""

    class Status(models.TextChoices):
        FLAGGED = "flagged"
        SUSPENDED = "suspended", "Suspended automatically"
        CONFIRMED = "confirmed", "Suspension confirmed"
        DISMISSED = "dismissed"
        REINSTATED = "reinstated"
        CLEARED = "cleared"

    vo = models.ForeignKey(VO, models.CASCADE, related_name="flags")
    member = models.ForeignKey(Member, models.CASCADE, related_name="flags")
    review = models.ForeignKey(Review, models.CASCADE, related_name="flags")
    verdict = models.ForeignKey(Verdict, models.CASCADE, related_name="flags")
    status = models.CharField(max_length=16, choices=Status, default=Status.FLAGGED)
    settled_at = models.DateTimeField(null=True, blank=True)
    settled_by = models.ForeignKey(Member, models.SET_NULL, null=True, blank=True, related_name="+")
    reason = models.TextField(blank=True)

    private_fields = ("settled_by",)

    objects = FlagQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["vo", "status"], name="flag_by_status")]

    def __str__(self) -> str:
        return f"Flag on {self.member} in {self.vo}"

    @property
    def is_suspended(self) -> bool:
        return self.status in (self.Status.SUSPENDED, self.Status.CONFIRMED)


class Appeal(models.Model):
    """A member's appeal against a suspension. An appeal against a decline reopens the application."""

    class Status(models.TextChoices):
        PENDING = "pending"
        GRANTED = "granted"
        REJECTED = "rejected"

    vo = models.ForeignKey(VO, models.CASCADE, related_name="appeals")
    member = models.ForeignKey(Member, models.CASCADE, related_name="appeals")
    text = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    status = models.CharField(max_length=16, choices=Status, default=Status.PENDING)
    answer = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["vo", "member"], condition=models.Q(status="pending"), name="one_pending_appeal"
            )
        ]

    def __str__(self) -> str:
        return f"Appeal of {self.member} to {self.vo}"


class Ruling(models.Model):
    """A person's decision in a member's favour, with the number of late and failed jobs at that time."""

    vo = models.ForeignKey(VO, models.CASCADE, related_name="rulings")
    member = models.ForeignKey(Member, models.CASCADE, related_name="rulings")
    setbacks = models.PositiveIntegerField()
    made_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["vo", "member"], name="one_ruling_a_member")]

    def __str__(self) -> str:
        return f"Ruling for {self.member} in {self.vo}"
