"""Keeping each agent's last run, and telling people when it fails or goes quiet."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

from django.db import transaction
from django.http import Http404
from django.utils import timezone

from reputation.agents.access import locked
from reputation.agents.accounts import vo_named
from reputation.agents.models import KEPT_RUNS, Agent
from vomes.audit.log import record
from vomes.errors import Forbidden
from vomes.mail.outbox import queue_mails
from vomes.members.actors import Actor
from vomes.members.models import Account


@transaction.atomic
def record_run(
    actor: Actor, agent: Agent, *, jobs: int, failures: list[str], accounts: Sequence[Mapping[str, Any]]
) -> None:
    """Store a run. Mail goes out for failures in a part whose last run had none."""
    token, agent, now = agent.token, locked(agent), timezone.now()
    new_failures = [] if agent.failures else list(failures)
    agent.token, agent.jobs, agent.failures, agent.last_run_at = token, jobs, failures, now
    agent.recent_runs = [*agent.recent_runs, int(now.timestamp())][-KEPT_RUNS:]
    agent.was_reported_quiet = False
    agent.save()
    for account in accounts:
        # A wrong VO is among the run's failures already.
        with suppress(Http404, Forbidden):
            new_failures += _record_account(actor, agent, account)
    _forget_mistyped_accounts(agent)
    if new_failures:
        _tell(agent, "agent_failed", failures=new_failures)


def _record_account(actor: Actor, agent: Agent, run: Mapping[str, Any]) -> list[str]:
    vo = vo_named(agent, run["members"])
    account, _ = agent.accounts.get_or_create(name=run["name"], defaults={"vo": vo})
    new_failures = [] if account.failures else [f"{account}: {error}" for error in run["failures"]]
    if account.vo_id != vo.pk:
        account.changes, account.changed_at = {}, None
    account.vo, account.members, account.last_run_at = vo, run["members"], agent.last_run_at
    account.others, account.notes, account.failures = run["others"], run["notes"], run["failures"]
    if run["changes"]:
        account.changes, account.changed_at = run["changes"], agent.last_run_at
        counts = {change: len(logins) for change, logins in run["changes"].items()}
        after = {"site": agent.site, "account": account.name, **counts}
        record(actor, "site.synced", "Changed a Slurm account", vo=vo, after=after)
    account.save()
    return new_failures


def _forget_mistyped_accounts(agent: Agent) -> None:
    """Delete the accounts that only ever failed, once the runs have stopped naming them."""
    for account in agent.accounts.filter(changed_at=None):
        if account.failures and not account.overrides and account.is_quiet:
            account.delete()


@transaction.atomic
def report_quiet_agents() -> None:
    """Send one mail for each agent that has stopped running."""
    for agent in Agent.objects.in_use().filter(was_reported_quiet=False).select_for_update(of=["self"]):
        if agent.is_quiet:
            Agent.objects.filter(pk=agent.pk).update(was_reported_quiet=True)
            _tell(agent, "agent_quiet")


def _tell(agent: Agent, template: str, **context: object) -> None:
    """Mail the operators, and the administrators of the VO whose token the agent has."""
    emails = set(Account.objects.filter(is_operator=True, is_active=True).values_list("email", flat=True))
    if agent.vo:
        emails |= {email.lower() for email in agent.vo.administrators.values_list("member__email", flat=True)}
    account = agent.accounts.select_related("vo").order_by("name").first()
    context |= {"agent": agent, "vo": account and account.vo}
    queue_mails(template, [(email, context) for email in sorted(emails)])
