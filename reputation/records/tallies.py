"""Plain counts of a member's jobs, for pages and reviews. They count what classic reputation counts."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from django.db.models import Count, F, QuerySet

from reputation.formats.outcomes import FAILED, IN_TIME, LATE
from reputation.models import Interaction
from vomes.members.models import Login, Member

# An expression, or PostgreSQL would walk all the CI's jobs by date in search of this member's.
NEWEST_FIRST = (F("finished") + 0).desc()


@dataclass(frozen=True)
class Tally:
    partner: str
    in_time: int
    late: int
    failed: int

    @property
    def total(self) -> int:
        return self.in_time + self.late + self.failed


@dataclass(frozen=True)
class RecentJob:
    finished: int
    partner: str
    requested: int
    quality: int

    @property
    def outcome(self) -> str:
        return Interaction.Quality(self.quality).label


def count_setbacks(member_ids: Iterable[int]) -> dict[int, int]:
    """The late and failed jobs that count against each member."""
    counts = dict.fromkeys(member_ids, 0)
    for own, _, jobs in _sides(list(counts)):
        for member_id, count in jobs.exclude(quality=IN_TIME).values_list(own).annotate(Count("pk")):
            counts[member_id] += count
    return counts


def tally_by_partner(member_id: int, most: int = 10) -> list[Tally]:
    """The busiest partners first. Those past `most` share one last row."""
    counts: defaultdict[int, Counter[int]] = defaultdict(Counter)
    for _, partner, jobs in _sides([member_id]):
        for partner_id, quality, count in jobs.values_list(partner, "quality").annotate(Count("pk")):
            counts[partner_id][quality] += count
    ranked = sorted(counts, key=lambda pk: (-counts[pk].total(), pk))
    names = dict(Member.objects.filter(pk__in=ranked[:most]).values_list("pk", "name"))
    tallies = [_tally(names[pk], counts[pk]) for pk in ranked[:most]]
    if rest := ranked[most:]:
        label = "1 other" if len(rest) == 1 else f"{len(rest):,} others"
        tallies.append(_tally(label, sum((counts[pk] for pk in rest), Counter())))
    return tallies


def latest_jobs(member_id: int, most: int = 10) -> list[RecentJob]:
    latest = [
        RecentJob(*values)
        for _, partner, jobs in _sides([member_id])
        for values in jobs.order_by(NEWEST_FIRST).values_list(
            "finished", f"{partner}__name", "requested", "quality"
        )[:most]
    ]
    return sorted(latest, key=lambda job: -job.finished)[:most]


def _sides(member_ids: list[int]) -> Iterator[tuple[str, str, QuerySet[Interaction]]]:
    """The members' jobs as users and as providers, each with the path to the member and to the partner."""
    logins = Login.objects.filter(member__in=member_ids)
    as_user = Interaction.objects.filter(user__in=logins, provider_fault=False)
    # A job with oneself counts once.
    yield "user__member", "provider__member", as_user.exclude(user__member=F("provider__member"))
    yield "provider__member", "user__member", Interaction.objects.filter(provider__in=logins)


def _tally(partner: str, counts: Counter[int]) -> Tally:
    return Tally(partner, counts[IN_TIME], counts[LATE], counts[FAILED])
