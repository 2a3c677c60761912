"""The neighbours behind a verdict, as they are stored with it and as its readers may see them."""

from dataclasses import dataclass
from typing import NamedTuple, Self

from django.db.models import Q

from committees.judging.explanation import voices
from committees.learning.dealings import Outcomes
from committees.learning.tables import ClassifiedMember
from committees.models import Seat, Verdict
from vomes.members.models import Member

DECIMALS = 4


class Neighbour(NamedTuple):
    """A row of a learning table near the subject. It is stored as a JSON list in this order."""

    member_id: int
    origin: str
    in_time: int
    late: int
    failed: int
    reliable: float
    indeterminate: float
    unreliable: float
    distance: float
    weight: float

    @classmethod
    def of(cls, row: ClassifiedMember, distance: float, weight: float) -> Self:
        figures = (round(figure, DECIMALS) for figure in (*row.degrees, distance, weight))
        return cls._make([row.member_id, row.origin, *row.outcomes, *figures])


@dataclass(frozen=True)
class SeatNeighbours:
    """One representative's neighbours, each with its member unless that is a stranger to the VO."""

    seat: Seat
    neighbours: list[tuple[Neighbour, Member | None]]


def judged_outcomes(verdict: Verdict) -> Outcomes | None:
    """Return the job outcomes that were compared, or None if another judge gave the verdict."""
    return Outcomes(*verdict.details["outcomes"]) if "neighbours" in verdict.details else None


def comparisons(verdict: Verdict) -> list[SeatNeighbours]:
    """Return the neighbours of each seat where they counted, and not, say, an opinion in person."""
    if "neighbours" not in verdict.details:
        return []
    stored = [[Neighbour(*values) for values in seat] for seat in verdict.details["neighbours"]]
    vo = verdict.sitting.policy.vo
    known = Q(pk__in=vo.memberships.values("member")) | Q(pk__in=vo.applications.values("member"))
    members = Member.objects.filter(known).in_bulk({each.member_id for seat in stored for each in seat})
    return [
        SeatNeighbours(voice.seat, [(each, members.get(each.member_id)) for each in neighbours])
        for voice, neighbours in zip(voices(verdict), stored, strict=True)
        if voice.source in ("computed", "overridden")
    ]
