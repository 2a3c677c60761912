from committees.applications.automatic import judge_application  # noqa: F401  (for workers to find)
from committees.reviews.running import review_vo
from committees.reviews.schedule import due_reviews
from vomes.operations.background import periodic


@periodic("start_due_reviews", seconds=15)
def start_due_reviews() -> None:
    for vo, due_at in due_reviews():
        review_vo.enqueue(vo_id=vo.pk, due_at=due_at.isoformat())
