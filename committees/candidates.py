"""Help in choosing a committee."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Exists, F, Max, OuterRef, Q, QuerySet, Subquery

from committees.models import Policy
from reputation.models import Reputation
from reputation.scores import count_known
from vomes.errors import Refusal
from vomes.members.models import Login, Member
from vomes.organizations.models import VO
from vomes.organizations.vos import members_and_applicants

SUGGESTED = 5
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


def suggest(policy: Policy) -> QuerySet[Reputation]:
    """Members in good standing above Ind, by reputation times the number they have worked with."""
    vo = policy.vo
    return (
        Reputation.objects.filter(
            method=policy.method,
            member__in=vo.memberships.in_good_standing().values("member"),
            interactions__gte=policy.least_interactions,
            value__gte=policy.ind,
        )
        .exclude(member__in=vo.representatives.values("member"))
        .prefetch_related("member")
        .order_by((F("value") * F("partner_count")).desc(), "member")[:SUGGESTED]
    )


def coverage(policy: Policy) -> Coverage:
    sitting = list(policy.vo.representatives.sitting().values_list("member", flat=True))
    return Coverage(*count_known(sitting, policy.method))


def weight_warning(policy: Policy) -> str:
    highest = policy.vo.representatives.sitting().aggregate(highest=Max("weight"))["highest"]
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
