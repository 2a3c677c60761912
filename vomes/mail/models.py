import uuid

from django.db import models
from django.utils import timezone


class Mail(models.Model):
    class State(models.TextChoices):
        WAITING = "waiting"
        SENT = "sent"
        FAILED = "failed"

    # The same on every attempt, so that a mailbox can drop a repeat.
    message_id = models.UUIDField(default=uuid.uuid4)
    to = models.EmailField()
    subject = models.CharField(max_length=255)
    body = models.TextField()
    created_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=16, choices=State, default=State.WAITING)
    due_at = models.DateTimeField(default=timezone.now)
    claimed_until = models.DateTimeField(null=True)
    attempts = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    # The last attempt failed for a reason that has nothing to do with this mail or its recipient.
    server_failed = models.BooleanField(default=False)
    sent_at = models.DateTimeField(null=True)

    class Meta:
        indexes = [models.Index(fields=["state", "due_at"], name="mail_next_due")]

    def __str__(self) -> str:
        return self.subject
