"""Writing to the audit log, inside the transaction of the change."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from vomes.audit.models import AuditEntry
from vomes.db.bulk import insert_rows
from vomes.members.actors import Actor
from vomes.members.models import Member
from vomes.organizations.models import VO

Values = Mapping[str, object]


class Change(NamedTuple):
    subject: Member | None
    before: Values | None = None
    after: Values | None = None


def record(
    actor: Actor,
    action: str,
    summary: str,
    *,
    vo: VO | None = None,
    subject: Member | None = None,
    reason: str = "",
    before: Values | None = None,
    after: Values | None = None,
) -> None:
    """Write an audit entry.

    `action` is a stable name such as "membership.suspended". `summary` names no person: `subject` does.
    """
    record_many(actor, action, summary, [Change(subject, before, after)], vo=vo, reason=reason)


def record_many(
    actor: Actor,
    action: str,
    summary: str,
    changes: Iterable[Change],
    *,
    vo: VO | None = None,
    reason: str = "",
) -> None:
    """Write an entry for each of the people that one act changed, in one query."""
    insert_rows(
        [
            AuditEntry(
                actor=actor.member,
                actor_label=actor.label,
                action=action,
                summary=summary[:255],
                vo=vo,
                subject=change.subject,
                reason=reason,
                before=dict(change.before or {}),
                after=dict(change.after or {}),
            )
            for change in changes
        ]
    )
