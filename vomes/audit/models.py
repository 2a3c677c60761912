from typing import Any, NoReturn

from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from django.utils import timezone


class AuditEntry(models.Model):
    """One change of state. It names people only by reference, so erasing someone leaves it standing."""

    at = models.DateTimeField(default=timezone.now)
    actor = models.ForeignKey("members.Member", models.SET_NULL, null=True, related_name="+")
    actor_label = models.CharField(max_length=255, blank=True)
    action = models.CharField(max_length=64)
    summary = models.CharField(max_length=255)
    vo = models.ForeignKey("organizations.VO", models.PROTECT, null=True, related_name="audit_entries")
    subject = models.ForeignKey("members.Member", models.SET_NULL, null=True, related_name="audit_entries")
    reason = models.TextField(blank=True)
    before = models.JSONField(default=dict, encoder=DjangoJSONEncoder)
    after = models.JSONField(default=dict, encoder=DjangoJSONEncoder)

    class Meta:
        indexes = [models.Index(fields=["vo", "-id"], name="audit_newest_in_vo")]

    def __str__(self) -> str:
        return self.summary

    def save(self, **options: Any) -> None:
        if not self._state.adding:
            raise TypeError("An audit entry is never changed.")
        super().save(**options)

    def delete(self, *args: Any, **options: Any) -> NoReturn:
        raise TypeError("An audit entry is never deleted.")

    @property
    def changes(self) -> list[tuple[str, object, object]]:
        """Each value that differs, as (name, before, after)."""
        return [
            (name.replace("_", " "), self.before.get(name), self.after.get(name))
            for name in {**self.before, **self.after}
            if self.before.get(name) != self.after.get(name)
        ]
