"""What people do about a review's findings: confirm, dismiss, reinstate and appeal."""

from collections.abc import Collection

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from committees.models import Appeal, Flag
from committees.permissions import require_impartial_administrator
from committees.reviews.rulings import record_rulings
from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.mail.outbox import queue_mail
from vomes.members.actors import SYSTEM, Actor, require
from vomes.members.texts import clean_prose, clean_reason
from vomes.organizations import memberships
from vomes.organizations.models import VO, Membership
from vomes.organizations.notices import tell_administrators
from vomes.organizations.permissions import administers, reaches
from vomes.organizations.vos import require_open

Status = Flag.Status

MOST_AT_ONCE = 500


@transaction.atomic
def confirm_flag(actor: Actor, flag: Flag, reason: str) -> None:
    """Suspend a flagged member, or stand behind a suspension that the review made."""
    membership, reason = _begin(actor, flag, reason, Status.FLAGGED, Status.SUSPENDED)
    _settle(actor, Flag.objects.filter(pk=flag.pk), Status.CONFIRMED, reason)
    record(actor, "flag.confirmed", "Confirmed a flag", vo=flag.vo, subject=flag.member, reason=reason)
    if membership.status == Membership.Status.ACTIVE:
        memberships.suspend(actor, membership, reason)


@transaction.atomic
def dismiss_flag(actor: Actor, flag: Flag, reason: str) -> None:
    _, reason = _begin(actor, flag, reason, Status.FLAGGED)
    _settle(actor, Flag.objects.filter(pk=flag.pk), Status.DISMISSED, reason)
    record_rulings(flag.vo, [flag.member_id])
    record(actor, "flag.dismissed", "Dismissed a flag", vo=flag.vo, subject=flag.member, reason=reason)


@transaction.atomic
def reinstate(actor: Actor, flag: Flag, reason: str) -> None:
    membership, reason = _begin(actor, flag, reason, Status.SUSPENDED, Status.CONFIRMED)
    memberships.restore(actor, membership, reason)


@transaction.atomic
def settle_flags(actor: Actor, vo: VO, flag_ids: Collection[int], *, suspend: bool, reason: str) -> int:
    """Suspend these flagged members or let them be, and return how many.

    A flag that is already settled, or is the actor's own, is skipped.
    """
    require(administers(actor, vo))
    if not 1 <= len(flag_ids) <= MOST_AT_ONCE:
        raise Refusal(f"Select from 1 to {MOST_AT_ONCE:,} flags.", field="flags")
    lock(vo)
    waiting = vo.flags.waiting().filter(pk__in=flag_ids).select_related("member")
    chosen = [flag for flag in waiting if not actor.is_member(flag.member)]
    for flag in chosen:
        settle = confirm_flag if suspend else reinstate if flag.is_suspended else dismiss_flag
        settle(actor, flag, reason)
    return len(chosen)


@transaction.atomic
def appeal_suspension(actor: Actor, membership: Membership, text: str) -> Appeal:
    vo, member = membership.vo, membership.member
    require(actor.is_member(member) and reaches(actor, vo))
    require_open(vo)
    lock(membership)
    if membership.status != Membership.Status.SUSPENDED:
        raise Conflict("You are not suspended, so there is nothing to appeal.")
    if vo.appeals.filter(member=member, status=Appeal.Status.PENDING).exists():
        raise Conflict("Your appeal is already with the administrators.")
    appeal = vo.appeals.create(member=member, text=clean_prose(text, "An appeal", "text"))
    record(actor, "appeal.made", "Appealed a suspension", vo=vo, subject=member, reason=appeal.text)
    queue_mail(member.email, "appeal_received", {"vo": vo, "member": member})
    tell_administrators(vo, "suspension_appealed", about=member, appeal=appeal)
    return appeal


@transaction.atomic
def answer_appeal(actor: Actor, appeal: Appeal, *, grant: bool, reason: str) -> None:
    membership, reason = _begin(actor, appeal, reason, Appeal.Status.PENDING)
    vo, member = appeal.vo, appeal.member
    appeal.status, appeal.answer = Appeal.Status.GRANTED if grant else Appeal.Status.REJECTED, reason
    appeal.save()
    summary = f"{appeal.get_status_display()} an appeal"
    record(actor, f"appeal.{appeal.status}", summary, vo=vo, subject=member, reason=reason)
    if grant:
        memberships.restore(actor, membership, reason)
    else:
        _settle(actor, vo.flags.waiting().filter(member=member), Status.CONFIRMED, reason)
        queue_mail(member.email, "appeal_rejected", {"appeal": appeal})


def follow_membership(actor: Actor, membership: Membership, event: str, reason: str) -> None:
    """Keep flags and appeals true to a membership that was suspended, restored or ended from anywhere."""
    vo, member = membership.vo, membership.member
    flags = vo.flags.filter(member=member)
    appeals = vo.appeals.filter(member=member, status=Appeal.Status.PENDING)
    if event == "restored":
        _settle(
            actor, flags.filter(status__in=[Status.SUSPENDED, Status.CONFIRMED]), Status.REINSTATED, reason
        )
        appeals.update(status=Appeal.Status.GRANTED, answer=reason)
        record_rulings(vo, [member.pk])
    elif event in ("left", "removed"):
        _settle(actor, flags.waiting(), Status.CLEARED, "The membership ended.")
        appeals.update(status=Appeal.Status.REJECTED, answer="The membership ended.")
    elif event == "suspended" and actor is not SYSTEM:
        _settle(actor, flags.waiting(), Status.CONFIRMED, reason)


def _begin(actor: Actor, matter: Flag | Appeal, reason: str, *statuses: str) -> tuple[Membership, str]:
    require_impartial_administrator(actor, matter.vo, matter.member)
    reason = clean_reason(reason)
    # The VO's lock keeps a review from running between the check and the change.
    lock(matter.vo)
    require_open(matter.vo)
    lock(matter)
    if matter.status not in statuses:
        raise Conflict(f"This has moved on in the meantime: {matter.get_status_display().lower()}.")
    return matter.vo.memberships.get(member=matter.member), reason


def _settle(actor: Actor, flags: QuerySet[Flag], status: str, reason: str) -> None:
    flags.update(status=status, settled_at=timezone.now(), settled_by=actor.member, reason=reason)
