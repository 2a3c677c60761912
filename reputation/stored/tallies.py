"""Plain counts of a member's jobs, for pages and reviews. They count what classic reputation counts."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from django.db.models import Count, QuerySet

from reputation.models import Interaction
from reputation.scoring.evidence import FAILED, HOUR, IN_TIME, LATE, Integers
from reputation.stored.interactions import latest_sides
from vomes.db.bulk import in_values
from vomes.members.lookups import is_generated_name
from vomes.members.models import Login, Member

# A site can have millions of jobs. The latest bear most on a reputation.
JOBS_TALLIED = 500


@dataclass(frozen=True)
class Tally:
    partner: str
    in_time: int
    late: int
    failed: int


@dataclass(frozen=True)
class RecentJob:
    finished: int
    partner: str
    requested: float
    quality: int

    @property
    def outcome(self) -> str:
        return Interaction.Quality(self.quality).label


@dataclass(frozen=True)
class RecentWork:
    jobs: int
    partners: list[Tally]  # the busiest first, and the rest in one last row
    latest: list[RecentJob]  # newest first


def count_setbacks(member_ids: Iterable[int], among: QuerySet[Interaction] | None = None) -> dict[int, int]:
    """Count the late and failed jobs that are held against each member."""
    counts = dict.fromkeys(member_ids, 0)
    if not counts:
        return counts
    logins = Login.objects.filter(member__in=in_values(counts))
    setbacks = Interaction.objects.exclude(quality=IN_TIME)
    if among is not None:
        setbacks = setbacks.filter(pk__in=among)
    used = setbacks.counting_for_user().filter(user__in=logins)
    for own, jobs in ("user__member", used), ("provider__member", setbacks.filter(provider__in=logins)):
        for member_id, count in jobs.values_list(own).annotate(Count("pk")):
            counts[member_id] += count
    return counts


def recent_work(member_id: int, rows: int = 10) -> RecentWork:
    """Sum up a member's latest jobs, in at most so many named rows of each kind."""
    sides = latest_sides(member_id, JOBS_TALLIED)
    partners, counts = np.unique(sides.partner, return_counts=True)
    busiest, newest = partners[np.argsort(-counts, kind="stable")[:rows]].tolist(), sides[: -rows - 1 : -1]
    shown = Member.objects.filter(pk__in={*busiest, *newest.partner.tolist()})
    # An undo that is under way may have deleted a partner since.
    names = defaultdict(
        str,
        (
            (pk, full_name if full_name and is_generated_name(name) else name)
            for pk, name, full_name in shown.values_list("pk", "name", "full_name")
        ),
    )
    tallies = [_tally(names[pk], sides.quality[sides.partner == pk]) for pk in busiest]
    if others := len(partners) - len(busiest):
        label = "1 other" if others == 1 else f"{others:,} others"
        tallies.append(_tally(label, sides.quality[~np.isin(sides.partner, busiest)]))
    columns = newest.finished, newest.partner, np.rint(newest.hours * HOUR), newest.quality
    latest = [
        RecentJob(finished, names[partner], requested, quality)
        for finished, partner, requested, quality in zip(*(each.tolist() for each in columns), strict=True)
    ]
    return RecentWork(len(sides.partner), tallies, latest)


def _tally(partner: str, qualities: Integers) -> Tally:
    return Tally(partner, *map(qualities.tolist().count, (IN_TIME, LATE, FAILED)))
