from django.db.models import Q
from django.utils import timezone

from vomes.operations import leases, worker
from vomes.operations.models import Task


def run_pending():
    """Run every waiting task here, and those they enqueue; return how many. A failure is raised.

    Delays are skipped, but only once for each call, since a task may well enqueue itself for later.
    """
    seen = []
    while task := leases.claim(Task.objects.filter(Q(due_at__lte=timezone.now()) | ~Q(fingerprint__in=seen))):
        seen.append(task.fingerprint)
        worker.run(task)
    return len(seen)
