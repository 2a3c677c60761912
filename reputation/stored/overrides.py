"""A member's own word for their local reputation of another. It changes nobody's global reputation."""

from django.db import transaction

from reputation.models import LocalOverride
from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.members.actors import Actor, require
from vomes.members.models import Member

ONLY_THEIR_OWN = "Only a member can set their own view of another."
LONGEST_REASON = 2000


@transaction.atomic
def set_override(
    actor: Actor, observer: Member, subject: Member, value: float, reason: str = ""
) -> LocalOverride:
    require(actor.is_member(observer) or actor.is_operator, ONLY_THEIR_OWN)
    if observer.pk == subject.pk:
        raise Refusal("You cannot set your own reputation.", field="subject")
    if not 0 <= value <= 1:  # also true of NaN
        raise Refusal("A reputation must be a number from 0 to 1.", field="value")
    if len(reason) > LONGEST_REASON:
        raise Refusal(f"The reason may have at most {LONGEST_REASON:,} characters.", field="reason")
    lock(observer)
    before = observer.overrides.filter(subject=subject).values("value").first()
    override, _ = observer.overrides.update_or_create(
        subject=subject, defaults={"value": value, "reason": reason}
    )
    summary = "Overrode a local reputation"
    record(
        actor, "override.set", summary, subject=subject, reason=reason, before=before, after={"value": value}
    )
    return override


@transaction.atomic
def clear_override(actor: Actor, observer: Member, subject: Member) -> None:
    require(actor.is_member(observer) or actor.is_operator, ONLY_THEIR_OWN)
    lock(observer)
    override = observer.overrides.filter(subject=subject).first()
    if override is None:
        raise Conflict(f"There is no override of {subject} to clear.")
    override.delete()
    summary = "Cleared an override of a local reputation"
    record(actor, "override.cleared", summary, subject=subject, before={"value": override.value})
