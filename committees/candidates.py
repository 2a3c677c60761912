"""Help in choosing a committee."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.core.cache import cache
from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery

from committees.models import Policy, Representative
from reputation.models import Reputation
from reputation.scores import count_known
from vomes.errors import Refusal
from vomes.members.models import Login, Member
from vomes.organizations.models import VO, Membership
from vomes.organizations.vos import members_and_applicants

SUGGESTED = 5
SHORTLIST, SHORTLIST_SECONDS = 50, 600
# Under max-min, a degree is cut off at its holder's weight. From here down, doubt ties with conviction.
LOW_WEIGHT = 0.5


@dataclass(frozen=True)
class Coverage:
    """How many of the CI's members with jobs have worked with a representative."""

    known: int
    active: int

    @property
    def share(self) -> float | None:
        return self.known / self.active if self.active else None


def suggest(policy: Policy) -> list[Reputation]:
    """Members in good standing above Ind, by reputation times the number they have worked with."""
    # Ranking reads the whole VO. One with plenty to choose from keeps its shortlist for a while.
    members, key = policy.vo.memberships.in_good_standing(), f"shortlist:{policy.pk}"
    if (shortlist := cache.get(key)) is None:
        shortlist = list(_ranked(policy, members).values_list("member", flat=True)[:SHORTLIST])
        if len(shortlist) == SHORTLIST:
            cache.set(key, shortlist, SHORTLIST_SECONDS)
    return list(_ranked(policy, members.filter(member__in=shortlist)).select_related("member")[:SUGGESTED])


def _ranked(policy: Policy, members: QuerySet[Membership]) -> QuerySet[Reputation]:
    records = Reputation.objects.filter(
        method=policy.method,
        member__in=members.values("member"),
        interactions__gte=policy.least_interactions,
        value__gte=policy.ind,
    )
    unseated = records.exclude(member__in=policy.vo.representatives.values("member"))
    return unseated.order_by((F("value") * F("partner_count")).desc(), "member")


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


def seats_with_records(policy: Policy) -> QuerySet[Any]:
    seats = policy.vo.representatives
    record = Reputation.objects.filter(member=OuterRef("member"), method=policy.method)
    return seats.select_related("member").annotate(
        reputation=Subquery(record.values("value")),
        partners=Subquery(record.values("partner_count")),
        is_sitting=Exists(seats.sitting().filter(pk=OuterRef("pk"))),
    )


def find_in_vo(vo: VO, text: str, *, or_applicant: bool = False) -> Member:
    """The one member of the VO who goes by this login, email or full name."""
    members = Member.objects.filter(pk__in=vo.memberships.current().values("member"))
    if or_applicant:
        members = members_and_applicants(vo)
    found = members.filter(pk__in=Login.objects.filter(name=text).values("member")) or members.filter(
        Q(email__iexact=text) | Q(full_name__iexact=text)
    )
    if len(found) > 1:
        raise Refusal(f"Several members are called {text}. Give an email or a login.", field="member")
    if not found:
        raise Refusal(f"Nobody in {vo} is called {text}.", field="member")
    return found[0]
