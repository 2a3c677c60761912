from django.db import transaction
from django.utils import timezone

from committees import tasks
from vomes.audit.log import record
from vomes.members.actors import Actor, require
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.organizations.vos import require_open


@transaction.atomic
def request_review(actor: Actor, vo: VO) -> None:
    """Have a worker run a review, which on a large VO takes longer than a page should."""
    require(administers(actor, vo))
    require_open(vo)
    record(actor, "review.requested", "Asked for a review", vo=vo)
    tasks.review_vo.enqueue(vo_id=vo.pk, due_at=timezone.now().isoformat())
