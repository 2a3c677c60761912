from django.db import models

from vomes.members.models import Member

__all__ = ["Method", "Reputation"]


class Method(models.TextChoices):
    GUARDED = "guarded"
    CLASSIC = "classic"


class Reputation(models.Model):
    member = models.ForeignKey(Member, models.CASCADE, related_name="reputations")
    method = models.CharField(max_length=16, choices=Method)
    value = models.FloatField()
    spread = models.FloatField(default=0)
    interactions = models.PositiveIntegerField()

    def __str__(self) -> str:
        return f"{self.member}: {self.value:.2f}"
