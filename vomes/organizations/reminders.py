"""Mail about memberships and signatures that are about to run out, or just have."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from vomes.mail.outbox import queue_mail
from vomes.members.accounts import way_in
from vomes.organizations.models import VO, Membership, has_passed

# How long before a deadline each reminder goes out. After downtime only the latest does.
NOTICES = (timedelta(days=30), timedelta(days=7), timedelta(0))
DEADLINES = ("expires_at", "signature_due_at")


@dataclass(frozen=True)
class Deadline:
    vo: VO
    at: datetime
    is_signature: bool
    is_final: bool

    @property
    def has_passed(self) -> bool:
        return has_passed(self.at)


def send_reminders() -> None:
    """Send one mail to a person, however many memberships it concerns and however often this runs."""
    now = timezone.now()
    for member_id in set(_due(now).values_list("member", flat=True)):
        _remind(member_id, now)


@transaction.atomic
def _remind(member_id: int, now: datetime) -> None:
    # The update is the claim: of two runs at once, the second finds nothing left to change.
    if not _due(now).filter(member=member_id).update(reminded_at=now):
        return
    memberships = list(_active().filter(member=member_id).select_related("vo", "member").order_by("vo__name"))
    deadlines = [
        Deadline(
            membership.vo,
            at,
            is_signature=field == "signature_due_at",
            is_final=field == "expires_at" and not membership.is_self_renewable,
        )
        for membership in memberships
        for field in DEADLINES
        if (at := getattr(membership, field)) and at <= now + max(NOTICES)
        if at > now or membership.reminded_at == now
    ]
    if (member := memberships[0].member).email:
        can_act = not all(deadline.is_final for deadline in deadlines)
        context = {"deadlines": deadlines, "can_act": can_act, "path": way_in(member, "/me/")}
        queue_mail(member.email, "reminder", context)
    for membership in memberships:
        responsible = membership.responsible
        if responsible and any(deadline.vo == membership.vo for deadline in deadlines):
            context = {"membership": membership, "path": way_in(responsible, "/me/")}
            queue_mail(responsible.email, "service_reminder", context)


def _active() -> QuerySet[Membership]:
    # No join: Django would move the conditions of an update into a subquery, which is not checked again.
    open_vos = VO.objects.open()
    return Membership.objects.filter(status=Membership.Status.ACTIVE, vo__in=open_vos)


def _due(now: datetime) -> QuerySet[Membership]:
    due = Q()
    for field in DEADLINES:
        for notice in NOTICES:
            unsent = Q(reminded_at__isnull=True) | Q(reminded_at__lt=F(field) - notice)
            due |= Q(**{f"{field}__lte": now + notice}) & unsent
    return _active().filter(due)
