"""What a VO expects: SLAs of its providers, and rules for its users' actions."""

import math

from django.db import transaction

from reputation.utility.assessments import reassess
from reputation.utility.checks import PartyFinder, label, lock_open
from reputation.utility.models import SLA, ActionRule, Monitoring
from vomes.audit.log import record
from vomes.errors import Conflict, Refusal
from vomes.members.actors import Actor, require
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers

SHORTEST_MEMORY_DAYS, LONGEST_MEMORY_DAYS = 0.001, 36500


@transaction.atomic
def set_sla(actor: Actor, vo: VO, *, provider: str, issue: str, level: float, user: str | None = None) -> SLA:
    """Record an SLA, or change its level. Without `user` it holds for all who have none of their own."""
    _begin(actor, vo)
    if not 0 < level < math.inf:
        raise Refusal("The agreed level must be a number above 0.", field="level")
    parties = PartyFinder(vo, [provider, user])
    key = {
        "provider": parties.provider(provider).member,
        "user": parties.user(user).member if user else None,
        "issue": label(issue, "issue"),
    }
    sla = vo.slas.filter(**key).first() or SLA(vo=vo, **key)
    before, sla.level = {"level": sla.level}, level
    sla.save()
    summary = f"Set an SLA on {sla.issue}{' for one user' if user else ''}"
    record(actor, "sla.set", summary, vo=vo, subject=sla.provider, before=before, after={"level": level})
    return sla


@transaction.atomic
def remove_sla(actor: Actor, sla: SLA) -> None:
    _begin(actor, sla.vo)
    _delete(sla)
    summary = f"Removed an SLA on {sla.issue}"
    record(actor, "sla.removed", summary, vo=sla.vo, subject=sla.provider, before={"level": sla.level})


@transaction.atomic
def set_rule(
    actor: Actor, vo: VO, *, action: str, penalty: float, provider: str | None = None, user: str | None = None
) -> ActionRule:
    """Permit an action with a penalty of 0, or forbid it with a higher one."""
    _begin(actor, vo)
    _check_penalty(penalty, "penalty")
    parties = PartyFinder(vo, [provider, user])
    key = {
        "action": label(action, "action"),
        "provider": parties.provider(provider).member if provider else None,
        "user": parties.user(user).member if user else None,
    }
    rule = vo.action_rules.filter(**key).first() or ActionRule(vo=vo, **key)
    before, rule.penalty = {"penalty": rule.penalty}, penalty
    rule.save()
    summary = f"{'Permitted' if rule.permitted else 'Forbade'} the action {rule.action}"
    subject = rule.user or rule.provider
    record(
        actor, "action_rule.set", summary, vo=vo, subject=subject, before=before, after={"penalty": penalty}
    )
    return rule


@transaction.atomic
def remove_rule(actor: Actor, rule: ActionRule) -> None:
    _begin(actor, rule.vo)
    _delete(rule)
    summary, subject = f"Removed a rule for the action {rule.action}", rule.user or rule.provider
    record(
        actor, "action_rule.removed", summary, vo=rule.vo, subject=subject, before={"penalty": rule.penalty}
    )


@transaction.atomic
def set_monitoring(actor: Actor, vo: VO, *, memory_days: float, default_penalty: float) -> Monitoring:
    """Save the settings. A new memory reweighs past events; a new default penalty does not."""
    _begin(actor, vo)
    if not SHORTEST_MEMORY_DAYS <= memory_days <= LONGEST_MEMORY_DAYS:
        limits = f"{SHORTEST_MEMORY_DAYS} to {LONGEST_MEMORY_DAYS:,}"
        raise Refusal(f"The memory must be from {limits} days.", field="memory_days")
    _check_penalty(default_penalty, "default_penalty")
    old = Monitoring.of(vo)
    before = {"memory_days": old.memory_days, "default_penalty": old.default_penalty}
    after = {"memory_days": memory_days, "default_penalty": default_penalty}
    monitoring, _ = Monitoring.objects.update_or_create(vo=vo, defaults=after)
    if memory_days != old.memory_days:
        reassess(vo)
    record(actor, "monitoring.changed", "Changed how events are weighed", vo=vo, before=before, after=after)
    return monitoring


def _begin(actor: Actor, vo: VO) -> None:
    require(administers(actor, vo))
    lock_open(vo)


def _check_penalty(penalty: float, field: str) -> None:
    if not 0 <= penalty <= 1:
        raise Refusal("A penalty must be a number from 0 to 1.", field=field)


def _delete(term: SLA | ActionRule) -> None:
    deleted, _ = type(term).objects.filter(pk=term.pk).delete()
    if not deleted:
        raise Conflict("This has already been removed.")
