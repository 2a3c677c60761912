"""Who is about to lose access, and who has: for a VO's Overview, and its administrators' weekly digest."""

from datetime import timedelta

from django.db import transaction
from django.db.models import Count, Exists, F, OuterRef, Q
from django.utils import timezone

from vomes.audit.models import AuditEntry
from vomes.db.locking import lock
from vomes.members.models import Member
from vomes.organizations.models import CURRENT_STATUSES, STANDINGS, VO
from vomes.organizations.notices import tell_administrators

SOON, WEEK = timedelta(days=14), timedelta(days=7)
NAMED_IN_DIGEST = 20


def conditions(vo: VO) -> dict[str, tuple[str, Q]]:
    """Return each kind of membership that may need an administrator, with its label and its condition."""
    now, has_access = timezone.now(), STANDINGS["active"][1]
    answerable = vo.memberships.in_good_standing().filter(member=OuterRef("responsible"))
    renewals = AuditEntry.objects.filter(vo=vo, action="membership.renewed", at__gt=now - WEEK)
    late = renewals.filter(before__standing="expired", actor=F("subject"))
    return {
        "expiring": ("Expire within 14 days", has_access & Q(expires_at__lte=now + SOON)),
        "to_sign": ("Have to sign within 14 days", has_access & Q(signature_due_at__lte=now + SOON)),
        "lapsed": ("Lapsed, and without access", STANDINGS["expired"][1] | STANDINGS["unsigned"][1]),
        "renewal_requested": (
            "Ask for a late renewal",
            STANDINGS["expired"][1] & Q(renewal_requested_at__isnull=False),
        ),
        "renewed_late": (
            "Renewed this week after a lapse",
            has_access & Q(member__in=late.values("subject")),
        ),
        "unanswered_for": (
            "Service accounts with nobody responsible",
            Q(~Exists(answerable), is_service=True, status__in=CURRENT_STATUSES),
        ),
    }


def count_outlook(vo: VO) -> dict[str, int]:
    """Count the memberships of each kind, the `current` ones, and those in `good_standing`."""
    current, kinds = vo.memberships.current(), conditions(vo)
    totals = current.aggregate(current=Count("pk"), good_standing=Count("pk", filter=STANDINGS["active"][1]))
    with_terms = current.exclude(expires_at=None, signature_due_at=None, is_service=False)
    if not with_terms.exists():
        return totals | dict.fromkeys(kinds, 0)
    return totals | with_terms.aggregate(**{name: Count("pk", filter=q) for name, (_, q) in kinds.items()})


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
    kinds = conditions(vo)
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
