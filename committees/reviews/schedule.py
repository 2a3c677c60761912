"""When a VO's next review is due."""

from datetime import datetime

from django.db.models import Max
from django.utils import timezone

from committees.models import Policy
from committees.policy.policies import current_policy
from vomes.organizations.models import VO


def next_review_at(vo: VO, policy: Policy | None = None) -> datetime | None:
    """Return the time one interval after the last review of any kind, or None if none is scheduled."""
    interval = (policy or current_policy(vo)).review_interval
    if vo.is_closed or not interval:
        return None
    last: datetime | None = vo.reviews.aggregate(last=Max("ran_at"))["last"]
    return (last or vo.created_at) + interval


def due_reviews() -> list[tuple[VO, datetime]]:
    now = timezone.now()
    upcoming = ((vo, next_review_at(vo)) for vo in VO.objects.open())
    return [(vo, due_at) for vo, due_at in upcoming if due_at and due_at <= now]
