"""The figures on a VO and its members."""

from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from itertools import chain
from typing import Any

from django.db import connection
from django.db.models import Count, Exists, F, OuterRef, QuerySet
from django.utils import timezone

from committees.models import Appeal
from committees.policy.policies import current_policy
from reputation.stored import with_reputation
from vomes.exports.certificates import waiting_in
from vomes.members.models import LoginClaim
from vomes.organizations.models import VO

PERIOD = timedelta(days=90)


@dataclass(frozen=True)
class Waiting:
    """How many of each wait for an administrator."""

    applications: int
    flags: int
    appeals: int
    claims: int
    certificates: int


@dataclass(frozen=True)
class DecisionFigures:
    """Over the applications decided in the last 90 days."""

    decided: int
    automatic_share: float | None
    median_wait: timedelta | None


def count_waiting(vo: VO) -> Waiting:
    with connection.cursor() as cursor:
        cursor.execute(*_counting_query(vo))
        return Waiting(*cursor.fetchone())


@lru_cache(maxsize=1024)
def _counting_query(vo: VO) -> tuple[str, list[Any]]:
    """Kept, as it takes far longer to build than to answer. No condition here may depend on the time."""
    kinds: list[QuerySet[Any]] = [
        vo.applications.queued(),
        vo.flags.waiting(),
        vo.appeals.filter(status=Appeal.Status.PENDING),
        claims_of_members(vo),
        waiting_in(vo),
    ]
    queries, parameters = zip(
        *(rows.order_by().values("pk").query.sql_with_params() for rows in kinds), strict=True
    )
    counts = ", ".join(f"(SELECT count(*) FROM ({query}) AS waiting)" for query in queries)
    return f"SELECT {counts}", list(chain(*parameters))


def claims_of_members(vo: VO) -> QuerySet[LoginClaim]:
    """Those of applicants are settled with their cases."""
    belongs = Exists(vo.memberships.current().filter(member=OuterRef("member")))
    return LoginClaim.objects.filter(belongs, status=LoginClaim.Status.PENDING)


def decision_figures(vo: VO) -> DecisionFigures:
    recent = vo.applications.filter(decided_at__gte=timezone.now() - PERIOD, submitted_at__isnull=False)
    counts = dict(recent.values_list("decided_automatically").annotate(Count("pk")))
    if not (decided := sum(counts.values())):
        return DecisionFigures(0, None, None)
    waits = recent.annotate(wait=F("decided_at") - F("submitted_at")).order_by("wait")
    median = waits.values_list("wait", flat=True)[(decided - 1) // 2]
    return DecisionFigures(decided, counts.get(True, 0) / decided, median)


def members_with_records(vo: VO) -> QuerySet[Any]:
    """Memberships, each with `reputation`, `spread` and `interactions` by the VO's method."""
    rows, method = vo.memberships.select_related("member__institution"), current_policy(vo).method
    return with_reputation(rows, method, reputation="value", spread="spread", interactions="interactions")
