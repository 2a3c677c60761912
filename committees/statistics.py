"""The figures on a VO's overview."""

from dataclasses import dataclass
from datetime import timedelta

from django.db.models import Count, F, Q
from django.utils import timezone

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
