from committees.reviews import review_vo
from committees.schedule import due_reviews
from vomes.operations.jobs import periodic


@periodic(seconds=15)
def start_due_reviews() -> None:
    for vo, due_at in due_reviews():
        review_vo.enqueue(vo_id=vo.pk, due_at=due_at.isoformat())
