from django.db import models
from django.utils import timezone

from vomes.members.models import Member
from vomes.organizations.models import VO


class Roster(models.Model):
    """A member list that was offered to a VO, and what came of it."""

    class Status(models.TextChoices):
        CHECKING = "checking"
        READY = "ready"
        REFUSED = "refused"
        IMPORTING = "importing"
        DONE = "done"
        UNDOING = "undoing"
        UNDONE = "undone"

    vo = models.ForeignKey(VO, models.CASCADE, related_name="rosters")
    name = models.CharField(max_length=255)
    format = models.CharField(max_length=32, blank=True)
    status = models.CharField(max_length=16, choices=Status)
    started_by = models.ForeignKey(Member, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    imported_at = models.DateTimeField(null=True, blank=True)
    options = models.JSONField(default=dict)
    counts = models.JSONField(default=dict)
    notes = models.JSONField(default=list)
    refusal = models.TextField(blank=True)
    # These three name people, so they are emptied when no longer needed.
    content = models.BinaryField(default=b"")
    sample = models.JSONField(default=list)
    bad_rows = models.JSONField(default=list)

    private_fields = ("started_by",)

    def __str__(self) -> str:
        return self.name

    @property
    def is_busy(self) -> bool:
        return self.status in (self.Status.CHECKING, self.Status.IMPORTING, self.Status.UNDOING)


class MemberChanges(models.Model):
    """What a list changed about one member, kept so that it can be undone. See `ledger.RowChange`."""

    roster = models.ForeignKey(Roster, models.CASCADE, related_name="member_changes")
    member = models.ForeignKey(Member, models.CASCADE, related_name="+")
    changes = models.JSONField()

    def __str__(self) -> str:
        return f"Changes to {self.member} by {self.roster}"
