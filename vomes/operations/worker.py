"""Running jobs, in a Celery worker or in the caller's own process."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection
from django.db.models import Q
from django.utils import timezone
from django.utils.module_loading import import_string

from vomes.errors import Refusal
from vomes.operations import leases
from vomes.operations.models import Job
from vomes.operations.pulses import pulse, workers_of

logger = logging.getLogger(__name__)


def drain(queue: str) -> None:
    """Run a queue's due jobs until none is left. A failure is logged, and retried later."""
    while True:
        pulse(workers_of(queue))
        job = leases.claim(Job.objects.filter(queue=queue, due_at__lte=timezone.now()))
        if job is None:
            return
        try:
            _run(job)
        except Exception:
            logger.exception("Attempt %d at %s failed", job.attempts, job.function)


def run_pending() -> int:
    """Run every waiting job here, and those they enqueue; return how many. A failure is raised.

    Delays are skipped, but only once for each call, since a job may well enqueue itself for later.
    """
    seen: list[str] = []
    while job := leases.claim(Job.objects.filter(Q(due_at__lte=timezone.now()) | ~Q(fingerprint__in=seen))):
        seen.append(job.fingerprint)
        _run(job)
    return len(seen)


def _run(job: Job) -> None:
    try:
        with _keeping_lease(job):
            import_string(job.function)(**job.arguments)
    except Exception as error:
        # A refusal is about the input, which another attempt would not change.
        leases.fail(job, f"{type(error).__name__}: {error}"[:2000], may_retry=not isinstance(error, Refusal))
        raise
    leases.finish(job)


@contextmanager
def _keeping_lease(job: Job) -> Iterator[None]:
    finished = threading.Event()
    threading.Thread(target=_renew_until, args=(job, finished), daemon=True).start()
    try:
        yield
    finally:
        finished.set()


def _renew_until(job: Job, finished: threading.Event) -> None:
    while not finished.wait(settings.VOMES_LEASE_SECONDS / 4):
        try:
            leases.renew(job)
            pulse(workers_of(job.queue))
        except DatabaseError as error:
            logger.warning("Could not renew the lease on %s: %s", job.function, error)
        finally:
            connection.close()
