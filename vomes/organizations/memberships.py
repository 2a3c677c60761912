"""Joining a VO, being suspended and restored, and leaving."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from vomes.audit.log import Change, record, record_many
from vomes.db.bulk import in_values, insert_rows
from vomes.db.locking import lock
from vomes.errors import Conflict
from vomes.mail.outbox import queue_mail
from vomes.members.actors import Actor, require
from vomes.members.models import Member
from vomes.members.texts import clean_reason
from vomes.organizations.models import VO, Invitation, Membership, has_passed, is_unattended_site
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
            membership.is_service, membership.responsible = False, None
        _start(membership, vo, member)
        changes.append(Change(member, before, _snapshot(membership)))
        if is_new:
            new.append(membership)
        else:
            membership.save()
    insert_rows(new)
    _set_trusted_if_by_operator(
        actor, [change.subject for change in changes if change.subject], is_trusted=True
    )
    record_many(actor, "membership.admitted", "Admitted a member", changes, vo=vo)
    members_admitted.send(VO, vo=vo, members=[change.subject for change in changes])


@transaction.atomic
def suspend(actor: Actor, membership: Membership, reason: str, *, keep_administrator: bool = False) -> None:
    """Suspend a member. An administrator loses that role too, unless `keep_administrator` is set."""
    require(administers(actor, membership.vo))
    before = begin_change(membership)
    if membership.status == Status.SUSPENDED:
        raise Conflict(f"{membership.member} is already suspended.")
    membership.status, membership.status_reason = Status.SUSPENDED, (reason := clean_reason(reason))
    _set_trusted_if_by_operator(actor, [membership.member], is_trusted=False)
    save_change(actor, membership, "suspended", "Suspended a member", before, reason)
    mail_member(membership, "suspended", reason)
    if not keep_administrator:
        _end_administration(actor, membership)


@transaction.atomic
def restore(actor: Actor, membership: Membership, reason: str = "") -> None:
    require(administers(actor, membership.vo))
    require(not actor.is_member(membership.member), "Someone else has to lift your own suspension.")
    before, reason = begin_change(membership), clean_reason(reason, required=False)
    if membership.status != Status.SUSPENDED:
        raise Conflict(f"{membership.member} is not suspended.")
    membership.status, membership.status_reason = Status.ACTIVE, ""
    save_change(actor, membership, "restored", "Restored a member", before, reason)
    mail_member(membership, "restored", reason)


@transaction.atomic
def remove(actor: Actor, membership: Membership, reason: str, *, keep_administrator: bool = False) -> None:
    """End a membership. An administrator loses that role too, unless `keep_administrator` is set."""
    require(administers(actor, membership.vo))
    before = begin_change(membership)
    membership.status_reason = reason = clean_reason(reason)
    _end(membership, Status.REMOVED)
    _set_trusted_if_by_operator(actor, [membership.member], is_trusted=False)
    save_change(actor, membership, "removed", "Removed a member", before, reason)
    mail_member(membership, "removed", reason)
    if not keep_administrator:
        _end_administration(actor, membership)


@transaction.atomic
def leave(actor: Actor, membership: Membership) -> None:
    require(actor.is_member(membership.member) and reaches(actor, membership.vo))
    before = begin_change(membership, even_if_closed=True)
    _end(membership, Status.LEFT)
    save_change(actor, membership, "left", "Left the VO", before)
    mail_member(membership, "left")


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


def _set_trusted_if_by_operator(actor: Actor, members: Sequence[Member], *, is_trusted: bool) -> None:
    """Trust those whom the operator admits, until the operator suspends or removes them."""
    if actor.is_operator and not actor.is_automatic:
        Member.objects.filter(pk__in=in_values(each.pk for each in members)).update(is_trusted=is_trusted)


def begin_change(membership: Membership, *, even_if_closed: bool = False) -> Snapshot:
    """Lock a current membership, and return how it stands for the audit log."""
    lock(vo := membership.vo)
    lock(membership)
    membership.vo = vo
    if not even_if_closed:
        require_open(membership.vo)
    if not membership.is_current:
        raise Conflict(f"{membership.member} is no longer in {membership.vo}.")
    return _snapshot(membership)


def _start(membership: Membership, vo: VO, member: Member) -> None:
    if membership.ended_suspended:
        membership.status, membership.ended_suspended = Status.SUSPENDED, False
    else:
        membership.status, membership.status_reason = Status.ACTIVE, ""
    if has_passed(membership.ends_at):
        membership.ends_at = None
    membership.expires_at = membership.limited(end_of_period(vo, member))
    membership.renewal_requested_at = None


def _end(membership: Membership, status: Membership.Status) -> None:
    membership.ended_suspended = membership.status == Status.SUSPENDED
    membership.status = status


def end_of_period(vo: VO, member: Member) -> datetime | None:
    """Return when a membership that starts or is renewed now expires, or None if it never does."""
    if not vo.membership_days or is_unattended_site(member):
        return None
    return timezone.now() + timedelta(days=vo.membership_days)


def _snapshot(membership: Membership) -> Snapshot:
    dates = {"expires": membership.expires_at, "ends": membership.ends_at}
    days = {name: at.date().isoformat() if at else None for name, at in dates.items()}
    return {"standing": membership.standing, **days, "service": membership.is_service}


def save_change(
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


def mail_member(membership: Membership, event: str, reason: str = "") -> None:
    context = {"membership": membership, "vo": membership.vo, "reason": reason}
    queue_mail(membership.member.email, f"membership_{event}", context)
