from django.db import models
from django.utils import timezone


class Queue(models.TextChoices):
    """Each queue has workers of its own, so an import never holds up a verdict."""

    QUICK = "quick"
    SLOW = "slow"


class Task(models.Model):
    """One call to be made in the background. The broker only wakes workers; this row is the truth."""

    class State(models.TextChoices):
        WAITING = "waiting"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"

    name = models.CharField(max_length=255)
    arguments = models.JSONField(default=dict)
    fingerprint = models.CharField(max_length=64, db_index=True)
    queue = models.CharField(max_length=16, choices=Queue)
    state = models.CharField(max_length=16, choices=State, default=State.WAITING)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    due_at = models.DateTimeField(default=timezone.now)
    started_at = models.DateTimeField(null=True)
    leased_until = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["state", "queue", "due_at"], name="job_next_due")]
        constraints = [
            models.UniqueConstraint(
                fields=["fingerprint"], condition=models.Q(state="running"), name="job_runs_alone"
            )
        ]

    def __str__(self) -> str:
        return self.name.replace("_", " ").capitalize()


class Pulse(models.Model):
    """When beat or a queue's workers were last seen alive, or a periodic task was last enqueued."""

    name = models.CharField(max_length=255, primary_key=True)
    at = models.DateTimeField()

    def __str__(self) -> str:
        return self.name
