from typing import Self

from django.db import models
from django.utils import timezone

from committees.models.verdicts import Verdict
from vomes.members.models import Member
from vomes.organizations.models import VO

OPEN_STATUSES = ["unconfirmed", "evaluating", "undecided", "appealed"]
QUEUED_STATUSES = ["undecided", "appealed"]
# This is no status of its own, since that would tell the applicant that whom they named is a member.
WITH_SPONSOR = models.Q(status="undecided", sponsorship__status__in=["asked", "vouched"])
IN_QUEUE = models.Q(status__in=QUEUED_STATUSES) & ~WITH_SPONSOR


class ApplicationQuerySet(models.QuerySet["Application"]):
    def open(self) -> Self:
        return self.filter(status__in=OPEN_STATUSES)

    def undecided(self) -> Self:
        """Keep those that the committee has left to an administrator or a sponsor, oldest first."""
        return self.filter(status__in=QUEUED_STATUSES).order_by("created_at", "pk")

    def queued(self) -> Self:
        """Keep those that wait for an administrator, oldest first."""
        return self.filter(IN_QUEUE).order_by("created_at", "pk")


class Application(models.Model):
    class Status(models.TextChoices):
        UNCONFIRMED = "unconfirmed", "Email unconfirmed"
        EVALUATING = "evaluating", "With the committee"
        UNDECIDED = "undecided"
        APPEALED = "appealed"
        ADMITTED = "admitted"
        DECLINED = "declined"
        WITHDRAWN = "withdrawn"

    vo = models.ForeignKey(VO, models.CASCADE, related_name="applications")
    member = models.ForeignKey(Member, models.CASCADE, related_name="applications")
    purpose = models.TextField()
    status = models.CharField(max_length=16, choices=Status, default=Status.UNCONFIRMED)
    created_at = models.DateTimeField(default=timezone.now)
    # When the email was known to be theirs. Time to decision counts from here.
    submitted_at = models.DateTimeField(null=True, blank=True)
    verdict = models.ForeignKey(Verdict, models.SET_NULL, null=True, blank=True, related_name="applications")

    claimed_by = models.ForeignKey(Member, models.SET_NULL, null=True, blank=True, related_name="+")
    awaits_answer = models.BooleanField(default=False)
    opinions_asked_at = models.DateTimeField(null=True, blank=True)

    decided_at = models.DateTimeField(null=True, blank=True)
    decided_by = models.ForeignKey(Member, models.SET_NULL, null=True, blank=True, related_name="+")
    decided_automatically = models.BooleanField(default=False)
    decision_reason = models.TextField(blank=True)
    appeal = models.TextField(blank=True)

    private_fields = ("claimed_by", "decided_by")

    objects = ApplicationQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["vo", "status", "created_at"], name="application_queue")]
        constraints = [
            models.UniqueConstraint(
                fields=["vo", "member"],
                condition=models.Q(status__in=OPEN_STATUSES),
                name="one_open_application",
            )
        ]

    def __str__(self) -> str:
        return f"Application of {self.member} to {self.vo}"

    @property
    def is_open(self) -> bool:
        return self.status in OPEN_STATUSES

    @property
    def is_queued(self) -> bool:
        return self.status in QUEUED_STATUSES

    @property
    def can_be_appealed(self) -> bool:
        return self.status == self.Status.DECLINED and not self.appeal


class Note(models.Model):
    """A note among administrators, or a question or answer that the applicant sees too."""

    class Kind(models.TextChoices):
        NOTE = "note"
        QUESTION = "question"
        ANSWER = "answer"

    application = models.ForeignKey(Application, models.CASCADE, related_name="notes")
    author = models.ForeignKey(Member, models.SET_NULL, null=True, related_name="+")
    kind = models.CharField(max_length=16, choices=Kind, default=Kind.NOTE)
    text = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["created_at", "pk"]

    def __str__(self) -> str:
        return self.text


class Opinion(models.Model):
    """A representative's word on one application. It replaces their computed row there, and only there."""

    class Judgment(models.TextChoices):
        RELIABLE = "reliable"
        INDETERMINATE = "indeterminate"
        UNRELIABLE = "unreliable"

    application = models.ForeignKey(Application, models.CASCADE, related_name="opinions")
    author = models.ForeignKey(Member, models.CASCADE, related_name="opinions")
    judgment = models.CharField(max_length=16, choices=Judgment)
    comment = models.TextField(blank=True)
    given_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["application", "author"], name="one_opinion_a_case")]

    def __str__(self) -> str:
        return f"{self.author}: {self.judgment}"

    @property
    def degrees(self) -> list[float]:
        return [float(self.judgment == each) for each in self.Judgment]
