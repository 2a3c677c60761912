"""The figures on a VO and its members."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db.models import Exists, F, OuterRef, QuerySet
from django.utils import timezone

from committees.models import Appeal
from committees.policy.policies import current_policy
from reputation.stored import with_reputation
from vomes.audit.models import AuditEntry
from vomes.db import compiled
from vomes.exports.certificates import waiting_in
from vomes.groups.models import GroupManager, GroupRequest
from vomes.members.models import LoginClaim
from vomes.organizations.models import VO

PERIOD = timedelta(days=90)


@dataclass(frozen=True)
class Waiting:
    """The numbers of things that wait for an administrator."""

    applications: int
    probations: int
    flags: int
    appeals: int
    claims: int
    certificates: int
    group_requests: int = 0


@dataclass(frozen=True)
class DecisionFigures:
    """How the applications of the last 90 days were decided."""

    decided: int
    automatic_share: float | None
    median_wait: timedelta | None


def count_waiting(vo: VO) -> Waiting:
    # Compiled for the overview.
    return Waiting(**{kind: compiled.count(query, vo) for kind, query in _WAITING.items()})


def _unmanaged_requests(vo: VO) -> QuerySet[GroupRequest]:
    managed = GroupManager.objects.in_good_standing().filter(group__vo=vo).values("group")
    return GroupRequest.objects.in_good_standing().filter(group__vo=vo).exclude(group__in=managed)


def claims_of_members(vo: VO) -> QuerySet[LoginClaim]:
    """Return the members' open claims. Those of applicants are settled with their cases."""
    belongs = Exists(vo.memberships.current().filter(member=OuterRef("member")))
    return LoginClaim.objects.waiting_for(vo).filter(belongs)


_WAITING: dict[str, Callable[[VO], QuerySet[Any]]] = {
    "applications": lambda vo: vo.applications.queued(),
    "probations": lambda vo: vo.sponsorships.queued(),
    "flags": lambda vo: vo.flags.waiting(),
    "appeals": lambda vo: vo.appeals.filter(status=Appeal.Status.PENDING),
    "claims": claims_of_members,
    "certificates": waiting_in,
    "group_requests": _unmanaged_requests,
}


def decision_figures(vo: VO) -> DecisionFigures:
    recent = vo.applications.filter(decided_at__gte=timezone.now() - PERIOD, submitted_at__isnull=False)
    if not (decided := recent.count()):
        return DecisionFigures(0, None, None)
    # The committee may have had the last word, and still have waited for a person.
    was_helped = AuditEntry.objects.filter(
        subject=OuterRef("member"),
        action__in=["claim.confirmed", "claim.rejected", "login.linked", "application.opinion"],
        at__gte=OuterRef("created_at"),
        at__lte=OuterRef("decided_at"),
    )
    unaided = recent.filter(~Exists(was_helped), decided_automatically=True)
    automatic = unaided.exclude(sponsorship__in=vo.sponsorships.admitted()).count()
    waits = recent.annotate(wait=F("decided_at") - F("submitted_at")).order_by("wait")
    median = waits.values_list("wait", flat=True)[(decided - 1) // 2]
    return DecisionFigures(decided, automatic / decided, median)


def members_with_records(vo: VO) -> QuerySet[Any]:
    """Return the memberships, each with `reputation`, `spread` and `interactions` by the VO's method."""
    rows, method = vo.memberships.select_related("member__institution"), current_policy(vo).method
    return with_reputation(rows, method, reputation="value", spread="spread", interactions="interactions")
