"""Who is about to lose access, and who has: for a VO's Overview, and its administrators' weekly digest."""

from datetime import timedelta
from typing import Any

from django.db import transaction
from django.db.models import Count, Exists, F, OuterRef, Q, QuerySet
from django.utils import timezone

from vomes.audit.models import AuditEntry
from vomes.db import compiled
from vomes.db.compiled import Clock
from vomes.db.locking import lock
from vomes.members.models import Member
from vomes.organizations.models import CURRENT_STATUSES, STANDINGS, VO, Membership
from vomes.organizations.notices import tell_administrators

SOON, WEEK = timedelta(days=14), timedelta(days=7)
NAMED_IN_DIGEST = 20


_HAS_ACCESS, _EXPIRED = STANDINGS["active"][1], STANDINGS["expired"][1]
_ANSWERABLE = Membership.objects.in_good_standing().filter(vo=OuterRef("vo"), member=OuterRef("responsible"))
_LATE_RENEWALS = AuditEntry.objects.filter(
    vo=OuterRef("vo"),
    subject=OuterRef("member"),
    actor=F("subject"),
    action="membership.renewed",
    before__standing="expired",
    at__gt=Clock(-WEEK),
)

# Each kind of membership that may need an administrator, with its label and its condition.
CONDITIONS = {
    "expiring": ("Expire within 14 days", _HAS_ACCESS & Q(expires_at__lte=Clock(SOON))),
    "to_sign": ("Have to sign within 14 days", _HAS_ACCESS & Q(signature_due_at__lte=Clock(SOON))),
    "lapsed": ("Lapsed, and without access", _EXPIRED | STANDINGS["unsigned"][1]),
    "renewal_requested": ("Ask for a late renewal", _EXPIRED & Q(renewal_requested_at__isnull=False)),
    "renewed_late": ("Renewed this week after a lapse", _HAS_ACCESS & Q(Exists(_LATE_RENEWALS))),
    "unanswered_for": (
        "Service accounts with nobody responsible",
        Q(is_service=True, status__in=CURRENT_STATUSES) & Q(~Exists(_ANSWERABLE)),
    ),
}


def count_outlook(vo: VO) -> dict[str, int]:
    """Count the memberships of each kind, the `current` ones, and those in `good_standing`."""
    current = vo.memberships.current().count()
    # Compiled for the overview.
    without_access, *kinds = compiled.first(_count_kinds, vo) or [0] * (1 + len(CONDITIONS))
    totals = {"current": current, "good_standing": current - without_access}
    return totals | dict(zip(CONDITIONS, kinds, strict=True))


def _count_kinds(vo: VO) -> QuerySet[Any, Any]:
    # Active people with no deadline are of none of these kinds.
    others = vo.memberships.current().exclude(
        status=Membership.Status.ACTIVE, expires_at=None, signature_due_at=None, is_service=False
    )
    conditions = {"without_access": ~_HAS_ACCESS} | {name: q for name, (_, q) in CONDITIONS.items()}
    counts = {name: Count("pk", filter=condition) for name, condition in conditions.items()}
    return others.values("vo").annotate(**counts).values_list(*counts)


def send_digests() -> None:
    """Mail each VO's administrators at most once a week, and only if there is something to tell."""
    for vo in VO.objects.open().exclude(digest_sent_at__gt=timezone.now() - WEEK):
        _send_digest(vo)


@transaction.atomic
def _send_digest(vo: VO) -> None:
    lock(vo)
    now = timezone.now()
    if vo.digest_sent_at and vo.digest_sent_at > now - WEEK:
        return
    kinds = dict(CONDITIONS)
    # Those who lapsed long ago are no news.
    is_news = Q(expires_at__range=(now - WEEK, now)) | Q(signature_due_at__range=(now - WEEK, now))
    kinds["lapsed"] = "Lapsed this week", kinds["lapsed"][1] & is_news
    sections = []
    for label, condition in kinds.values():
        members = Member.objects.filter(pk__in=vo.memberships.filter(condition).values("member")).order_by(
            "pk"
        )
        if count := members.count():
            sections.append((label, members[:NAMED_IN_DIGEST], max(count - NAMED_IN_DIGEST, 0)))
    if sections:
        VO.objects.filter(pk=vo.pk).update(digest_sent_at=now)
        tell_administrators(vo, "digest", sections=sections)
