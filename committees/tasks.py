from committees.applications.automatic import judge_application  # noqa: F401  (for workers to find)
from committees.judging.retention import preview_retention  # noqa: F401  (for workers to find)
from committees.reviews.running import review_vo
from committees.reviews.schedule import due_reviews
from committees.sponsors.probation import follow_up_probations
from committees.sponsors.requests import follow_up_requests
from committees.track_record.replays import replay_past  # noqa: F401  (for workers to find)
from vomes.operations.background import periodic


@periodic("start_due_reviews", seconds=15)
def start_due_reviews() -> None:
    for vo, due_at in due_reviews():
        review_vo.enqueue(vo_id=vo.pk, due_at=due_at.isoformat())


@periodic("follow_up_sponsors", seconds=3600)
def follow_up_sponsors() -> None:
    follow_up_requests()
    follow_up_probations()
