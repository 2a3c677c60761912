from typing import Self

from django.db import models
from django.db.models import Q

from committees.models.applications import Application
from vomes.members.models import NAME_LENGTH, Member
from vomes.organizations.models import VO

PROBATION_STATUSES = ["on-probation", "asked-again", "ran-out"]
ADMITTED_STATUSES = [*PROBATION_STATUSES, "passed", "ended"]


class SponsorshipQuerySet(models.QuerySet["Sponsorship"]):
    def awaiting_sponsor(self) -> Self:
        """Keep those that the sponsor has been asked about, and can still answer."""
        Status = Sponsorship.Status
        applying = Q(status=Status.ASKED, application__status=Application.Status.UNDECIDED)
        return self.filter(applying | Q(status=Status.ASKED_AGAIN), vo__closed_at__isnull=True)

    def on_probation(self) -> Self:
        return self.filter(status__in=PROBATION_STATUSES)

    def admitted(self) -> Self:
        """Keep those on which someone was admitted."""
        return self.filter(status__in=ADMITTED_STATUSES)

    def queued(self) -> Self:
        """Keep the probations that have run out and wait for an administrator."""
        return self.filter(status=Sponsorship.Status.RAN_OUT)


class Sponsorship(models.Model):
    """An applicant's naming of a sponsor, and what came of it, to the end of their probation."""

    class Status(models.TextChoices):
        NAMED = "named", "Not asked"
        UNAVAILABLE = "unavailable", "Could not be asked"
        ASKED = "asked"
        REFUSED = "refused"
        UNANSWERED = "unanswered"
        VOUCHED = "vouched"
        NOT_ENOUGH = "not-enough", "Vouched, but a person decides"
        ON_PROBATION = "on-probation", "On probation"
        ASKED_AGAIN = "asked-again", "Probation ran out, sponsor asked"
        RAN_OUT = "ran-out", "Probation ran out"
        PASSED = "passed", "Passed probation"
        ENDED = "ended", "Left or removed on probation"

    application = models.OneToOneField(Application, models.CASCADE, related_name="sponsorship")
    vo = models.ForeignKey(VO, models.CASCADE, related_name="sponsorships")
    member = models.ForeignKey(Member, models.CASCADE, related_name="sponsorships")
    # What the applicant typed.
    named = models.CharField(max_length=NAME_LENGTH)
    sponsor = models.ForeignKey(Member, models.SET_NULL, null=True, blank=True, related_name="sponsored")
    status = models.CharField(max_length=16, choices=Status, default=Status.NAMED)
    # For the administrators: the sponsor's comment, or why nobody was asked.
    note = models.TextField(blank=True)
    asked_at = models.DateTimeField(null=True, blank=True)
    was_reminded = models.BooleanField(default=False)
    was_extended = models.BooleanField(default=False)

    # These would tell the applicant whether the person they named is a member.
    private_fields = ("sponsor", "status", "note", "asked_at", "was_reminded")

    objects = SponsorshipQuerySet.as_manager()

    class Meta:
        indexes = [models.Index(fields=["status", "vo"], name="sponsorship_by_status")]

    def __str__(self) -> str:
        return f"Sponsorship of {self.member} in {self.vo}"

    @property
    def led_to_admission(self) -> bool:
        return self.status in ADMITTED_STATUSES
