"""Keeping the stored assessments equal to what the events say."""

from collections.abc import Collection, Iterator
from itertools import groupby

from django.db.models import Q, QuerySet

from reputation.scoring.evidence import DAY
from reputation.scoring.utility import discounted
from reputation.utility.models import Assessment, Event, Monitoring
from vomes.db.locking import lock
from vomes.organizations.models import VO

_GROUP = ("role", "subject__member", "consumer__member", "issue")


def reassess(
    vo: VO, subjects: Collection[int] | None = None, consumers: Collection[int] | None = None
) -> None:
    """Recompute the VO's assessments, or only those about and by these members. Hold the VO's lock."""
    events, stale = vo.utility_events.all(), vo.assessments.all()
    if subjects is not None:
        events, stale = events.filter(subject__member__in=subjects), stale.filter(subject__in=subjects)
    if consumers is not None:
        events, stale = events.filter(consumer__member__in=consumers), stale.filter(consumer__in=consumers)
    stale.delete()
    Assessment.objects.bulk_create(_folded(vo, events), batch_size=1000)


def follow_logins(member_ids: Collection[int], **_: object) -> None:
    """Move the events of logins that changed hands to their new holder."""
    touched = Q(subject__member__in=member_ids) | Q(consumer__member__in=member_ids)
    for vo in VO.objects.filter(pk__in=Event.objects.filter(touched).values("vo")).order_by("pk"):
        lock(vo)
        reassess(vo, subjects=member_ids)
        reassess(vo, consumers=member_ids)


def _folded(vo: VO, events: QuerySet[Event]) -> Iterator[Assessment]:
    memory = Monitoring.of(vo).memory_days * DAY
    rows = events.order_by(*_GROUP, "time", "utility").values_list(*_GROUP, "utility", "time")
    for (role, subject, consumer, issue), group in groupby(rows.iterator(), key=lambda row: row[:4]):
        utilities, times = zip(*(row[4:] for row in group), strict=True)
        standing = discounted(utilities, times, memory)._asdict()
        yield Assessment(vo=vo, role=role, subject_id=subject, consumer_id=consumer, issue=issue, **standing)
