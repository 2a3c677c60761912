from django.db import models
from django.db.models.functions import Coalesce

from vomes.members.models import Login, Member
from vomes.organizations.models import VO

LABEL_LENGTH = 100
# The one issue on which users are rated.
USAGE = "usage"


class RatedParty(models.TextChoices):
    """Which party to an event is rated. The other one is the consumer."""

    PROVIDER = "provider"
    USER = "user"


def _or_anyone(field: str) -> Coalesce:
    """Turn an empty reference into 0, so that a unique constraint treats two as equal on either database."""
    return Coalesce(field, 0, output_field=models.BigIntegerField())


class Monitoring(models.Model):
    """A VO's settings. It has a row once they differ from the defaults."""

    vo = models.OneToOneField(VO, models.CASCADE, related_name="+")
    memory_days = models.FloatField(default=30.0)
    default_penalty = models.FloatField(default=0.5)

    def __str__(self) -> str:
        return f"Monitoring of {self.vo}"

    @classmethod
    def of(cls, vo: VO) -> "Monitoring":
        return cls.objects.filter(vo=vo).first() or cls(vo=vo)


class SLA(models.Model):
    """The level that a provider has agreed to deliver on one issue, to one user or to all."""

    vo = models.ForeignKey(VO, models.CASCADE, related_name="slas")
    provider = models.ForeignKey(Member, models.CASCADE, related_name="slas_given")
    user = models.ForeignKey(Member, models.CASCADE, null=True, blank=True, related_name="slas_received")
    issue = models.CharField(max_length=LABEL_LENGTH)
    level = models.FloatField()

    class Meta:
        verbose_name = "SLA"
        constraints = [
            models.UniqueConstraint("vo", "provider", "issue", _or_anyone("user"), name="one_sla_an_issue"),
            models.CheckConstraint(condition=models.Q(level__gt=0), name="sla_above_zero"),
        ]

    def __str__(self) -> str:
        return f"{self.issue} of {self.level:g} at {self.provider}"


class ActionRule(models.Model):
    """What an action costs, optionally for one user or at one provider. A penalty of 0 permits it."""

    vo = models.ForeignKey(VO, models.CASCADE, related_name="action_rules")
    action = models.CharField(max_length=LABEL_LENGTH)
    penalty = models.FloatField()
    provider = models.ForeignKey(
        Member, models.CASCADE, null=True, blank=True, related_name="action_rules_hosted"
    )
    user = models.ForeignKey(Member, models.CASCADE, null=True, blank=True, related_name="action_rules")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                "vo", "action", _or_anyone("provider"), _or_anyone("user"), name="one_rule_an_action"
            )
        ]

    def __str__(self) -> str:
        return f"Rule for {self.action}"

    @property
    def permitted(self) -> bool:
        return self.penalty == 0


class Event(models.Model):
    """What a monitor saw. Its utility is fixed by the terms of the day, so new terms rewrite no history."""

    vo = models.ForeignKey(VO, models.CASCADE, related_name="utility_events")
    role = models.CharField(max_length=16, choices=RatedParty)
    # Logins, as in job records, so that a history follows its login to its owner.
    subject = models.ForeignKey(Login, models.CASCADE, related_name="+")
    consumer = models.ForeignKey(Login, models.CASCADE, related_name="+")
    issue = models.CharField(max_length=LABEL_LENGTH)
    time = models.FloatField(help_text="Seconds since the epoch.")
    # A provider's event has a measurement, and a user's an action.
    measured = models.FloatField(default=0)
    action = models.CharField(max_length=LABEL_LENGTH, blank=True)
    utility = models.FloatField()

    IDENTITY = ("role", "subject_id", "consumer_id", "issue", "time", "measured", "action")

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["vo", "subject", "consumer", "time", "role", "issue", "measured", "action"],
                name="one_utility_event",
            )
        ]

    def __str__(self) -> str:
        return f"{self.action or self.issue} of {self.subject}"


class Assessment(models.Model):
    """One consumer's events about one subject and issue, folded. Every other level averages these."""

    vo = models.ForeignKey(VO, models.CASCADE, related_name="assessments")
    role = models.CharField(max_length=16, choices=RatedParty)
    subject = models.ForeignKey(Member, models.CASCADE, related_name="assessments")
    consumer = models.ForeignKey(Member, models.CASCADE, related_name="+")
    issue = models.CharField(max_length=LABEL_LENGTH)
    reputation = models.FloatField()
    deviation = models.FloatField()
    events = models.PositiveIntegerField()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["vo", "role", "subject", "consumer", "issue"], name="one_assessment"
            )
        ]

    def __str__(self) -> str:
        return f"{self.issue} of {self.subject}, seen by {self.consumer}"
