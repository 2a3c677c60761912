from uuid import uuid4

from django.db import models
from django.utils import timezone

from vomes.members.models import NAME_LENGTH, Login, Member


class Feedback(models.Model):
    """What a service said of one dealing with a client. Like a job, it follows its logins."""

    client = models.ForeignKey(Login, models.PROTECT, related_name="feedback_received")
    service = models.ForeignKey(Login, models.PROTECT, related_name="feedback_given")
    feedback = models.FloatField()
    attributes = models.JSONField(default=dict)
    path = models.JSONField(default=list)
    time = models.DateTimeField()
    reference = models.CharField(max_length=NAME_LENGTH, blank=True, help_text="The service's own id for it.")

    class Meta:
        constraints = [
            models.CheckConstraint(condition=models.Q(feedback__range=(-1, 1)), name="feedback_in_range"),
            models.UniqueConstraint(
                fields=["service", "reference"],
                condition=~models.Q(reference=""),
                name="one_feedback_a_reference",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.service} on {self.client}: {self.feedback:+g}"

    @property
    def attribute_summary(self) -> str:
        return ", ".join(f"{name}: {value}" for name, value in self.attributes.items())


class Credibility(models.Model):
    """How far the operator believes a service's feedback. A service without a row is believed in full."""

    service = models.OneToOneField(Member, models.CASCADE, related_name="credibility")
    value = models.FloatField()

    kept_after_erasure = ("service",)

    def __str__(self) -> str:
        return f"{self.service}: {self.value:g}"


class SavedFunction(models.Model):
    """A custom scoring function. It is never edited, since other services may have come to rely on it."""

    name = models.SlugField(unique=True)
    definition = models.JSONField()
    created_at = models.DateTimeField(default=timezone.now)

    def __str__(self) -> str:
        return self.name


class Revision(models.Model):
    """One row, whose stamp changes whenever scores may have moved without any new record."""

    stamp = models.UUIDField()

    def __str__(self) -> str:
        return self.stamp.hex

    @classmethod
    def advance(cls) -> None:
        cls._default_manager.update_or_create(pk=1, defaults={"stamp": uuid4()})
