"""Help in choosing a committee."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.cache import cache
from django.db.models import F, QuerySet

from committees.models import Policy, Representative
from reputation.models import Reputation
from reputation.stored import count_known, with_reputation
from vomes.db.bulk import in_values

SUGGESTED = 5
SHORTLIST, SHORTLIST_SECONDS = 50, 600
# Under max-min, a degree is cut off at its holder's weight.
# If no weight is above this, max-min leaves most cases undecided.
LOW_WEIGHT = 0.5


@dataclass(frozen=True)
class Coverage:
    """How many of the installation's members with jobs have worked with a representative."""

    known: int
    active: int

    @property
    def share(self) -> float | None:
        return self.known / self.active if self.active else None


@dataclass(frozen=True)
class Advice:
    coverage: Coverage
    warning: str
    candidates: list[Reputation]


def advise(policy: Policy, seats: Collection[Any]) -> Advice:
    """Return how well a committee covers the users, and whom to add.

    `seats` come from `seats_with_records`.
    """
    sitting = [seat for seat in seats if seat.is_sitting]
    suggested = suggest(policy, [seat.member_id for seat in seats])
    return Advice(
        coverage(policy, sitting), weight_warning(policy, sitting) or site_warning(sitting), suggested
    )


def suggest(policy: Policy, seated: Collection[int]) -> list[Reputation]:
    """Return members in good standing above Ind, ranked by reputation times their number of partners."""
    eligible = policy.vo.memberships.in_good_standing().values_list("member", flat=True)
    # Ranking reads the whole VO. One with plenty to choose from keeps its shortlist for a while.
    if (shortlist := cache.get(key := f"shortlist:{policy.pk}")) is None:
        wanted = SHORTLIST + len(seated)
        shortlist = list(_ranked(policy, eligible).values_list("member", flat=True)[:wanted])
        if len(shortlist) == wanted:
            cache.set(key, shortlist, SHORTLIST_SECONDS)
    free = set(eligible.filter(member__in=in_values(shortlist))) - set(seated)
    return list(_ranked(policy, in_values(free)).select_related("member")[:SUGGESTED])


def _ranked(policy: Policy, members: Any) -> QuerySet[Reputation]:
    return Reputation.objects.filter(
        method=policy.method,
        member__in=members,
        interactions__gte=policy.least_interactions,
        value__gte=policy.ind,
    ).order_by((F("value") * F("partner_count")).desc(), "member")


def coverage(policy: Policy, sitting: Sequence[Representative]) -> Coverage:
    return Coverage(*count_known([seat.member_id for seat in sitting], policy.method))


def weight_warning(policy: Policy, sitting: Sequence[Representative]) -> str:
    highest = max((seat.weight for seat in sitting), default=None)
    if policy.operator != Policy.Operator.MAX_MIN or highest is None or highest > LOW_WEIGHT:
        return ""
    return (
        f"No weight is above {highest:g}, so a doubt of {highest:g} in one representative ties with all the "
        "others' certainty, and most cases that are not clear-cut will stay undecided. Weights need not add "
        "up to 1: give your most trusted representative a 1."
    )


def site_warning(sitting: Sequence[Representative]) -> str:
    if not sitting or any(seat.member.is_provider for seat in sitting):
        return ""
    return (
        "Users run jobs at sites and not with each other, so only a site knows applicants first-hand, and "
        "none is on the committee. So its members have no experience of their own for α to weigh. Add a "
        "site by a member list, or ask the operator to pick it as a founder, and appoint it."
    )


def seats_with_records(policy: Policy) -> QuerySet[Any]:
    """Return the representatives, annotated with `is_sitting`, `reputation` and `partners`."""
    seats = policy.vo.representatives.with_standing().select_related("member")
    return with_reputation(seats, policy.method, reputation="value", partners="partner_count")
