from django.db import models

from vomes.members.models import Login

__all__ = ["Interaction"]


class Interaction(models.Model):
    """One finished job between a user and a provider."""

    user = models.ForeignKey(Login, models.PROTECT, related_name="+")
    provider = models.ForeignKey(Login, models.PROTECT, related_name="+")
    finished = models.BigIntegerField()
    requested = models.FloatField()
    actual = models.FloatField()
    quality = models.SmallIntegerField()
    provider_fault = models.BooleanField(default=False)

    def __str__(self) -> str:
        return f"Job of {self.user} at {self.provider}"
