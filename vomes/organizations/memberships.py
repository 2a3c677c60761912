"""The life cycle of a membership."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from vomes.audit.log import Change, record, record_many
from vomes.db.bulk import in_values, insert_rows
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.mail.outbox import queue_mail
from vomes.members.actors import Actor, require
from vomes.members.models import Member
from vomes.members.texts import clean_reason
from vomes.organizations.models import VO, Invitation, Membership
from vomes.organizations.permissions import administers, reaches
from vomes.organizations.signals import members_admitted, membership_changed
from vomes.organizations.usage import first_signature_deadlines
from vomes.organizations.vos import end_administration, require_open, require_successor

Status = Membership.Status
Snapshot = dict[str, object]


@transaction.atomic
def admit(actor: Actor, vo: VO, member: Member) -> Membership:
    admit_many(actor, vo, [member])
    return vo.memberships.get(member=member)


@transaction.atomic
def admit_many(actor: Actor, vo: VO, members: Sequence[Member]) -> None:
    """Admit without a mail. Leave a current membership as it is unless it has expired."""
    require(administers(actor, vo))
    # Held so that the VO neither closes nor publishes a usage policy between the checks and the save.
    lock(vo)
    require_open(vo)
    earlier = {each.member_id: each for each in vo.memberships.select_for_update().filter(member__in=members)}
    deadlines, new, changes = first_signature_deadlines(vo, members), [], []
    for member in members:
        membership = earlier.get(member.pk) or Membership(vo=vo, member=member)
        is_new = membership.pk is None
        if not is_new and membership.is_current and membership.standing != "expired":
            continue
        before = {} if is_new else _snapshot(membership)
        if is_new or not membership.is_current:
            membership.signature_due_at = deadlines[member.pk]
        _start(membership, vo)
        changes.append(Change(member, before, _snapshot(membership)))
        if is_new:
            new.append(membership)
        else:
            membership.save()
    insert_rows(new)
    _follow_operator(actor, [change.subject for change in changes if change.subject], is_trusted=True)
    record_many(actor, "membership.admitted", "Admitted a member", changes, vo=vo)
    members_admitted.send(VO, vo=vo, members=[change.subject for change in changes])


@transaction.atomic
def suspend(actor: Actor, membership: Membership, reason: str, *, keep_administrator: bool = False) -> None:
    """Suspend a member. An administrator loses that role too, unless `keep_administrator` is set."""
    require(administers(actor, membership.vo))
    before = _begin(membership)
    if membership.status == Status.SUSPENDED:
        raise Conflict(f"{membership.member} is already suspended.")
    membership.status, membership.status_reason = Status.SUSPENDED, (reason := clean_reason(reason))
    _follow_operator(actor, [membership.member], is_trusted=False)
    _save(actor, membership, "suspended", "Suspended a member", before, reason)
    _mail(membership, "suspended", reason)
    if not keep_administrator:
        _end_administration(actor, membership)


@transaction.atomic
def restore(actor: Actor, membership: Membership, reason: str = "") -> None:
    require(administers(actor, membership.vo))
    require(not actor.is_member(membership.member), "Someone else has to lift your own suspension.")
    before, reason = _begin(membership), clean_reason(reason, required=False)
    if membership.status != Status.SUSPENDED:
        raise Conflict(f"{membership.member} is not suspended.")
    membership.status, membership.status_reason = Status.ACTIVE, ""
    _save(actor, membership, "restored", "Restored a member", before, reason)
    _mail(membership, "restored", reason)


@transaction.atomic
def remove(actor: Actor, membership: Membership, reason: str, *, keep_administrator: bool = False) -> None:
    """End a membership. An administrator loses that role too, unless `keep_administrator` is set."""
    require(administers(actor, membership.vo))
    before = _begin(membership)
    membership.status_reason = reason = clean_reason(reason)
    _end(membership, Status.REMOVED)
    _follow_operator(actor, [membership.member], is_trusted=False)
    _save(actor, membership, "removed", "Removed a member", before, reason)
    _mail(membership, "removed", reason)
    if not keep_administrator:
        _end_administration(actor, membership)


@transaction.atomic
def leave(actor: Actor, membership: Membership) -> None:
    require(actor.is_member(membership.member) and reaches(actor, membership.vo))
    before = _begin(membership, even_if_closed=True)
    _end(membership, Status.LEFT)
    _save(actor, membership, "left", "Left the VO", before)
    _mail(membership, "left")


@transaction.atomic
def renew(actor: Actor, membership: Membership) -> None:
    """Renew for a full period from today, so that renewing twice gains nothing. A suspension stays."""
    vo = membership.vo
    require((actor.is_member(membership.member) and reaches(actor, vo)) or administers(actor, vo))
    before = _begin(membership)
    if membership.expires_at is None:
        raise Refusal("This membership does not expire, so there is nothing to renew.")
    end = _end_of_period(vo)
    if end is None and not administers(actor, vo):
        raise Refusal(f"{vo} has no period to renew for, so only an administrator can lift this end date.")
    membership.expires_at = max(end, membership.expires_at) if end else None
    _save(actor, membership, "renewed", "Renewed a membership", before)
    _mail(membership, "renewed")


def _end_administration(actor: Actor, membership: Membership) -> None:
    vo, member = membership.vo, membership.member
    if not vo.administrators.filter(member=member).exists():
        return
    if actor.is_member(member):
        require_successor(vo, member)
    end_administration(actor, vo, member)
    # Otherwise they could come back under another address.
    sent = vo.invitations.filter(invited_by=member, status=Invitation.Status.PENDING)
    sent.update(status=Invitation.Status.REVOKED)


def _follow_operator(actor: Actor, members: Sequence[Member], *, is_trusted: bool) -> None:
    """Trust those whom the operator admits, until the operator suspends or removes them."""
    if actor.is_operator and not actor.is_automatic:
        Member.objects.filter(pk__in=in_values(each.pk for each in members)).update(is_trusted=is_trusted)


def _begin(membership: Membership, *, even_if_closed: bool = False) -> Snapshot:
    lock(vo := membership.vo)
    lock(membership)
    membership.vo = vo
    if not even_if_closed:
        require_open(membership.vo)
    if not membership.is_current:
        raise Conflict(f"{membership.member} is no longer in {membership.vo}.")
    return _snapshot(membership)


def _start(membership: Membership, vo: VO) -> None:
    if membership.ended_suspended:
        membership.status, membership.ended_suspended = Status.SUSPENDED, False
    else:
        membership.status, membership.status_reason = Status.ACTIVE, ""
    membership.expires_at = _end_of_period(vo)


def _end(membership: Membership, status: Membership.Status) -> None:
    membership.ended_suspended = membership.status == Status.SUSPENDED
    membership.status = status


def _end_of_period(vo: VO) -> datetime | None:
    return timezone.now() + timedelta(days=vo.membership_days) if vo.membership_days else None


def _snapshot(membership: Membership) -> Snapshot:
    expires = membership.expires_at
    return {"standing": membership.standing, "expires": expires.date().isoformat() if expires else None}


def _save(
    actor: Actor, membership: Membership, event: str, summary: str, before: Snapshot, reason: str = ""
) -> None:
    membership.save()
    record(
        actor,
        f"membership.{event}",
        summary,
        vo=membership.vo,
        subject=membership.member,
        reason=reason,
        before=before,
        after=_snapshot(membership),
    )
    membership_changed.send(Membership, actor=actor, membership=membership, event=event, reason=reason)


def _mail(membership: Membership, event: str, reason: str = "") -> None:
    context = {"membership": membership, "vo": membership.vo, "reason": reason}
    queue_mail(membership.member.email, f"membership_{event}", context)
