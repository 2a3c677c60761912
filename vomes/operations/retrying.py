from django.db import transaction
from django.utils import timezone

from vomes.audit.log import record
from vomes.errors import Conflict
from vomes.members.actors import Actor, require
from vomes.operations.models import Task


@transaction.atomic
def retry_task(actor: Actor, task: Task) -> None:
    """Give a failed task all its attempts anew. Beat wakes a worker for it."""
    require(actor.is_operator)
    failed = Task.objects.filter(pk=task.pk, state=Task.State.FAILED)
    if not failed.update(state=Task.State.WAITING, attempts=0, due_at=timezone.now(), finished_at=None):
        raise Conflict("This task has already been started again.")
    record(actor, "job.retried", "Ran a failed task again", after={"job": task.name})
