from django.db import transaction
from django.utils import timezone

from vomes.audit.log import record
from vomes.errors import Conflict
from vomes.members.actors import Actor, require
from vomes.operations.models import Job


@transaction.atomic
def retry_job(actor: Actor, job: Job) -> None:
    """Give a failed job all its attempts anew. Beat wakes a worker for it."""
    require(actor.is_operator)
    failed = Job.objects.filter(pk=job.pk, state=Job.State.FAILED)
    if not failed.update(state=Job.State.WAITING, attempts=0, due_at=timezone.now(), finished_at=None):
        raise Conflict("This job has already been started again.")
    record(actor, "job.retried", "Ran a failed job again", after={"job": job.function})
