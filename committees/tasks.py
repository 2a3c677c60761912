"""Background work. Each task may run twice, or late, with the same result."""

from contextlib import suppress
from datetime import datetime

from committees import decisions, reviews
from committees.models import Application
from committees.schedule import due_reviews
from vomes.errors import Conflict
from vomes.members.actors import SYSTEM
from vomes.operations.jobs import job, periodic
from vomes.organizations.models import VO


@job
def judge_application(application_id: int, again: bool = False) -> None:
    applications = Application.objects.filter(pk=application_id)
    for application in applications if again else applications.filter(status=Application.Status.EVALUATING):
        decisions.judge(application)


@job
def review_vo(vo_id: int, due_at: str) -> None:
    for vo in VO.objects.filter(pk=vo_id, closed_at__isnull=True):
        with suppress(Conflict):
            reviews.run_review(SYSTEM, vo, datetime.fromisoformat(due_at))


@periodic(seconds=15)
def start_due_reviews() -> None:
    for vo, due_at in due_reviews():
        review_vo.enqueue(vo_id=vo.pk, due_at=due_at.isoformat())
