"""A VO's policy and its versions."""

from typing import Any

from django.db import transaction

from committees.fuzzy import knn
from committees.models import Policy
from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Refusal
from vomes.members.actors import Actor, require
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.organizations.vos import require_open

# Each setting's name in a message, and its lowest and highest value. α and the thresholds check themselves.
RANGES = {
    "threshold": ("The verdict threshold", 0, 0.99),
    "least_interactions": ("The least number of jobs", 1, 1_000_000),
    "review_minutes": ("The time between reviews, in minutes,", 0, 10 * 366 * 24 * 60),
    "suspension_cap": ("The share that one review may suspend", 0, 1),
    "neighbours": ("The number of neighbours", 1, knn.MOST_NEIGHBOURS),
    "fuzzifier": ("The fuzzifier", 1.01, knn.LARGEST_FUZZIFIER),
    "trust_forgetting": ("The forgetting factor", 0, 1),
}


def current_policy(vo: VO) -> Policy:
    return vo.policies.latest("version")


def draft_policy(vo: VO, **changes: Any) -> Policy:
    """The current policy with these changes, checked but not saved."""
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
    _ = policy.stance
    for name, (label, lowest, highest) in RANGES.items():
        if not lowest <= getattr(policy, name) <= highest:
            raise Refusal(f"{label} must be from {lowest:,} to {highest:,}.", field=name)
    for field in Policy._meta.concrete_fields:
        allowed = [value for value, _ in field.flatchoices]
        if allowed and getattr(policy, field.name) not in allowed:
            raise Refusal(f"The {field.verbose_name} must be one of {', '.join(allowed)}.", field=field.name)
