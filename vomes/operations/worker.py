"""Running the tasks that are due."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from django.utils import timezone

from vomes.errors import Refusal
from vomes.operations import leases
from vomes.operations.background import find_task
from vomes.operations.models import Task
from vomes.operations.pulses import pulse, workers_of

logger = logging.getLogger(__name__)


def drain(queue: str) -> None:
    """Run a queue's due tasks until none is left. A failure is logged, and retried later."""
    while True:
        pulse(workers_of(queue))
        task = leases.claim(Task.objects.filter(queue=queue, due_at__lte=timezone.now()))
        if task is None:
            return
        try:
            run(task)
        except Exception:
            logger.exception("Attempt %d at %s failed", task.attempts, task.name)


def run(task: Task) -> None:
    """Run a task that the caller has claimed, and record how it ended. A failure is raised too."""
    try:
        with _keeping_lease(task):
            find_task(task.name)(**task.arguments)
    except Exception as error:
        # A refusal is about the input, which another attempt would not change.
        leases.fail(task, f"{type(error).__name__}: {error}"[:2000], may_retry=not isinstance(error, Refusal))
        raise
    leases.finish(task)


@contextmanager
def _keeping_lease(task: Task) -> Iterator[None]:
    finished = threading.Event()
    threading.Thread(target=_renew_until, args=(task, finished), daemon=True).start()
    try:
        yield
    finally:
        finished.set()


def _renew_until(task: Task, finished: threading.Event) -> None:
    while not finished.wait(settings.VOMES_LEASE_SECONDS / 4):
        try:
            leases.renew(task)
            pulse(workers_of(task.queue))
        except DatabaseError as error:
            logger.warning("Could not renew the lease on %s: %s", task.name, error)
        finally:
            connection.close()
