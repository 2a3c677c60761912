from django.db import models

from reputation.models import Method
from vomes.organizations.models import VO


class Replay(models.Model):
    """The installation's past as one VO's committee would have seen it. It names no user."""

    vo = models.ForeignKey(VO, models.CASCADE, related_name="replays")
    method = models.CharField(max_length=16, choices=Method)
    # Set while a worker is to make it again.
    requested_at = models.DateTimeField(null=True, blank=True)
    made_at = models.DateTimeField(null=True, blank=True)
    # What it was made from: the ids of the Representative rows, and the id of the newest job record.
    seats = models.JSONField(default=list)
    last_job = models.BigIntegerField(default=0)
    # The arrays of a reputation.scoring.replay.Cases, in NumPy's npz format.
    cases = models.BinaryField(default=b"")
    # For each outcome, how many of the VO's real verdicts were followed by good jobs, bad ones, or too few.
    own_verdicts = models.JSONField(default=dict)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["vo", "method"], name="one_replay_a_method")]

    def __str__(self) -> str:
        return f"Replay for {self.vo}"
