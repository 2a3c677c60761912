from datetime import datetime, timedelta
from itertools import pairwise
from statistics import median
from typing import Self

from django.db import models
from django.db.models import Q
from django.utils import timezone

from vomes.api.models import Token
from vomes.members.models import NAME_LENGTH
from vomes.organizations.models import VO

KEPT_RUNS = 6
LEAST_SILENCE = timedelta(hours=2)
# Until its rhythm is known, an agent is taken to run daily.
FIRST_SILENCE = timedelta(hours=26)


class AgentQuerySet(models.QuerySet["Agent"]):
    def in_use(self) -> Self:
        """Keep the agents that have run, and whose token has not been revoked."""
        return self.filter(last_run_at__isnull=False, token__isnull=False, token__revoked_at=None)


class Agent(models.Model):
    """The agent at a site, with what it needs to remember between runs."""

    site = models.CharField(max_length=NAME_LENGTH)
    # Set if it has a VO's token. It then keeps that VO's accounts, and sends neither jobs nor proofs.
    vo = models.ForeignKey(VO, models.CASCADE, null=True, blank=True, related_name="agents")
    token = models.ForeignKey(Token, models.SET_NULL, null=True, blank=True, related_name="+")
    # Epoch seconds, by the cluster's clock.
    jobs_until = models.BigIntegerField(null=True, blank=True)
    swept_at = models.BigIntegerField(null=True, blank=True, help_text="When it last looked days back.")

    last_run_at = models.DateTimeField(null=True, blank=True)
    recent_runs = models.JSONField(default=list, help_text="Their times, in epoch seconds.")
    jobs = models.BigIntegerField(default=0, help_text="How many were new in the last run.")
    failures = models.JSONField(default=list)
    was_reported_quiet = models.BooleanField(default=False)

    objects = AgentQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["site"], condition=Q(vo=None), name="one_agent_a_site"),
            models.UniqueConstraint(fields=["site", "vo"], name="one_agent_a_site_and_vo"),
        ]

    def __str__(self) -> str:
        return self.site

    def is_quiet_since(self, last_run_at: datetime | None) -> bool:
        """Tell whether three of its usual intervals have passed since then."""
        gaps = [later - earlier for earlier, later in pairwise(self.recent_runs)]
        allowed = max(LEAST_SILENCE, timedelta(seconds=3 * median(gaps))) if len(gaps) > 2 else FIRST_SILENCE
        return last_run_at is not None and timezone.now() - last_run_at > allowed

    @property
    def is_quiet(self) -> bool:
        return self.is_quiet_since(self.last_run_at)


class SlurmAccount(models.Model):
    """An account that an agent keeps in line with a VO, and what the last run did there."""

    agent = models.ForeignKey(Agent, models.CASCADE, related_name="accounts")
    name = models.CharField(max_length=NAME_LENGTH)
    vo = models.ForeignKey(VO, models.CASCADE, related_name="slurm_accounts")
    members = models.CharField(max_length=1000, help_text="The VO or group, as the agent names it.")
    overrides = models.JSONField(default=dict, help_text="The site's own limits, for the agent to put back.")

    last_run_at = models.DateTimeField(null=True, blank=True)
    changed_at = models.DateTimeField(null=True, blank=True)
    changes = models.JSONField(default=dict, help_text="Logins by change, in the last run that made any.")
    others = models.JSONField(default=list, help_text="Users of the account whom the VO does not know.")
    notes = models.JSONField(default=list)
    failures = models.JSONField(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["agent", "name"], name="one_row_a_slurm_account")]

    def __str__(self) -> str:
        return self.name

    @property
    def is_quiet(self) -> bool:
        return self.agent.is_quiet_since(self.last_run_at)
