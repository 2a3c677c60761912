"""The figures on a VO and its members."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

from django.db.models import Count, F, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from committees.policies import current_policy
from reputation.models import Reputation
from vomes.organizations.models import VO

PERIOD = timedelta(days=90)


@dataclass(frozen=True)
class DecisionFigures:
    """Over the applications decided in the last 90 days."""

    decided: int
    automatic_share: float | None
    median_wait: timedelta | None


def decision_figures(vo: VO) -> DecisionFigures:
    recent = vo.applications.filter(decided_at__gte=timezone.now() - PERIOD, submitted_at__isnull=False)
    counts = recent.aggregate(all=Count("pk"), automatic=Count("pk", filter=Q(decided_automatically=True)))
    if not counts["all"]:
        return DecisionFigures(0, None, None)
    waits = recent.annotate(wait=F("decided_at") - F("submitted_at")).order_by("wait")
    median = waits.values_list("wait", flat=True)[(counts["all"] - 1) // 2]
    return DecisionFigures(counts["all"], counts["automatic"] / counts["all"], median)


def members_with_records(vo: VO) -> QuerySet[Any]:
    """Memberships, each with `reputation`, `spread` and `interactions` by the VO's method."""
    record = Reputation.objects.filter(member=OuterRef("member"), method=current_policy(vo).method)
    return vo.memberships.select_related("member__institution").annotate(
        reputation=Subquery(record.values("value")),
        spread=Subquery(record.values("spread")),
        interactions=Subquery(record.values("interactions")),
    )
