"""Who should get a VO's work, and whose work should go first."""

import math
from typing import NamedTuple

from django.db.models import Q, QuerySet

from reputation.scoring import broker
from reputation.scoring.utility import UtilityScore
from reputation.utility.models import RatedParty
from reputation.utility.readings import Level, read
from vomes.members.models import Member
from vomes.organizations.models import VO


class Candidate(NamedTuple):
    """A provider or user as the broker ranks them.

    `standing` is None before the first event. `share` is a provider's part of the work.
    """

    member: Member
    standing: UtilityScore | None
    share: float


def serving_providers(vo: VO) -> QuerySet[Member]:
    """Return the providers that have an SLA with the VO or belong to it, except those it has barred."""
    good = vo.memberships.in_good_standing().values("member")
    barred = vo.memberships.exclude(member__in=good).values("member")
    serving = Q(pk__in=vo.slas.values("provider")) | Q(pk__in=good, is_provider=True)
    return Member.objects.filter(serving).exclude(pk__in=barred)


def rank_providers(vo: VO) -> list[Candidate]:
    return _rank(vo, RatedParty.PROVIDER, serving_providers(vo))


def order_users(vo: VO) -> list[Candidate]:
    """Return the users in good standing, in the order in which to serve them."""
    good = vo.memberships.in_good_standing().values("member")
    return _rank(vo, RatedParty.USER, Member.objects.filter(pk__in=good, is_user=True))


def _rank(vo: VO, role: RatedParty, candidates: QuerySet[Member]) -> list[Candidate]:
    if vo.is_closed:
        return []
    by_name = {
        place.member: standing for place, standing in read(vo.assessments.filter(role=role), Level.VO).items()
    }
    members = list(candidates.order_by("name"))
    standings = [by_name.get(member.name) for member in members]
    reputations = [standing.reputation if standing else math.nan for standing in standings]
    shares = broker.shares(reputations).tolist()
    return [Candidate(members[at], standings[at], shares[at]) for at in broker.order(reputations).tolist()]
