"""A VO's policy and its versions."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Field, QuerySet
from django.utils.text import capfirst

from committees.models import Policy
from vomes.audit.log import record
from vomes.db import compiled
from vomes.db.locking import lock
from vomes.errors import Refusal
from vomes.members.actors import Actor, require
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.organizations.vos import require_open


def current_policy(vo: VO) -> Policy:
    return compiled.rows(_latest_policy, vo)[0]  # compiled for the overview, case and member pages


def _latest_policy(vo: VO) -> QuerySet[Policy]:
    return vo.policies.order_by("-version")[:1]


def draft_policy(vo: VO, **changes: Any) -> Policy:
    """Return the current policy with these changes, checked but not saved."""
    current = current_policy(vo)
    if unknown := sorted(changes.keys() - current.settings.keys()):
        raise Refusal(f"A policy has no setting called {unknown[0]}.", field=unknown[0])
    draft = Policy(vo=vo, version=current.version + 1, **(current.settings | changes))
    _check(draft)
    return draft


@transaction.atomic
def change_policy(actor: Actor, vo: VO, **changes: Any) -> Policy:
    """Make a new version, unless nothing differs."""
    return _publish(actor, vo, changes, "Changed the policy")


@transaction.atomic
def restore_policy(actor: Actor, earlier: Policy) -> Policy:
    return _publish(actor, earlier.vo, earlier.settings, f"Restored version {earlier.version} of the policy")


def _publish(actor: Actor, vo: VO, changes: dict[str, Any], summary: str) -> Policy:
    require(administers(actor, vo))
    lock(vo)
    require_open(vo)
    current, policy = current_policy(vo), draft_policy(vo, **changes)
    if policy.settings == current.settings:
        return current
    policy.author = actor.member
    policy.save()
    record(actor, "policy.changed", summary, vo=vo, before=current.settings, after=policy.settings)
    return policy


def _check(policy: Policy) -> None:
    _ = policy.stance  # It refuses thresholds that are out of order.
    for name, value in policy.settings.items():
        field = Policy._meta.get_field(name)
        assert isinstance(field, Field)
        allowed = [choice for choice, _ in field.flatchoices]
        try:
            if allowed and value not in allowed:
                raise ValidationError(f"Must be one of {', '.join(allowed)}.")
            field.run_validators(value)
        except ValidationError as error:
            raise Refusal(f"{capfirst(field.verbose_name)}: {error.messages[0]}", field=name) from None
