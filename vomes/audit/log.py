"""Writing to the audit log, inside the transaction of the change."""

from collections.abc import Mapping

from vomes.audit.models import AuditEntry
from vomes.members.actors import Actor
from vomes.members.models import Member
from vomes.organizations.models import VO


def record(
    actor: Actor,
    action: str,
    summary: str,
    *,
    vo: VO | None = None,
    subject: Member | None = None,
    reason: str = "",
    before: Mapping[str, object] | None = None,
    after: Mapping[str, object] | None = None,
) -> None:
    """`action` is a stable name such as "membership.suspended". `summary` names no person: `subject` does."""
    AuditEntry.objects.create(
        actor=actor.member,
        actor_label=actor.label,
        action=action,
        summary=summary[:255],
        vo=vo,
        subject=subject,
        reason=reason,
        before=dict(before or {}),
        after=dict(after or {}),
    )
