"""Who has new records since a cache last looked, as a Bloom histogram."""

import re
from collections import Counter
from typing import NamedTuple

from django.db.models import Count, Max

from reputation.models import Interaction
from reputation.stored.counters import removals
from reputation.trust.client.bloom import Histogram
from reputation.trust.models import Feedback, Revision
from vomes.errors import Refusal

# After a large import it is cheaper for a cache to start afresh than for us to count.
MOST_NEW_RECORDS = 100_000
CURSOR = re.compile(r"([0-9a-f-]{1,64})\.([0-9]{1,18})\.([0-9]{1,18})")


class Activity(NamedTuple):
    """A histogram of the clients that have new records. With `reset`, all cached answers must go."""

    cursor: str
    reset: bool
    histogram: Histogram


class Position(NamedTuple):
    revision: str
    feedback: int
    job: int


def activity_since(cursor: str | None) -> Activity:
    then, now = None if cursor is None else _parse(cursor), _position()
    following = ".".join(map(str, now))
    if then is None or not _can_count(then, now):
        return Activity(following, True, Histogram())
    reports = Feedback.objects.filter(pk__gt=then.feedback, pk__lte=now.feedback)
    jobs = Interaction.objects.filter(pk__gt=then.job, pk__lte=now.job, provider_fault=False)
    # A cache may know a member by any of their logins.
    counts = Counter(dict(reports.values_list("client__member__logins__name").annotate(Count("pk"))))
    counts.update(dict(jobs.values_list("user__member__logins__name").annotate(Count("pk"))))
    return Activity(following, False, Histogram.of(counts))


def _can_count(then: Position, now: Position) -> bool:
    reports, jobs = now.feedback - then.feedback, now.job - then.job
    return then.revision == now.revision and min(reports, jobs) >= 0 and reports + jobs <= MOST_NEW_RECORDS


def _position() -> Position:
    return Position(
        f"{Revision.objects.first() or 0}-{removals()}",
        Feedback.objects.aggregate(last=Max("pk", default=0))["last"],
        Interaction.objects.aggregate(last=Max("pk", default=0))["last"],
    )


def _parse(cursor: str) -> Position:
    if not (parts := CURSOR.fullmatch(cursor)):
        raise Refusal("This is not a cursor that the trust service gave out.", field="since")
    return Position(parts[1], int(parts[2]), int(parts[3]))
