"""A job's passage from waiting to done. A worker holds a job by a lease, which lapses if it dies."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from vomes.operations.models import Job

MOST_ATTEMPTS = 10
LONGEST_BACKOFF = timedelta(hours=1)


def claim(candidates: QuerySet[Job]) -> Job | None:
    """Lease the longest-due of these jobs, unless an identical one is running."""
    running = Job.objects.filter(state=Job.State.RUNNING).values("fingerprint")
    free = candidates.filter(state=Job.State.WAITING).exclude(fingerprint__in=running)
    # Looking first spares an idle worker SQLite's write lock.
    while free.exists():
        try:
            with transaction.atomic():
                job = free.select_for_update(skip_locked=True).order_by("due_at", "pk").first()
                return _start(job) if job else None
        except IntegrityError:
            continue  # Another worker has just started a twin.
    return None


def renew(job: Job) -> None:
    _held(job).update(leased_until=_lease_end())


@transaction.atomic
def finish(job: Job) -> None:
    """Only the latest outcome of each call is kept, so that periodic jobs do not bury the rest."""
    Job.objects.filter(fingerprint=job.fingerprint, state__in=[Job.State.DONE, Job.State.FAILED]).delete()
    _held(job).update(state=Job.State.DONE, finished_at=timezone.now(), leased_until=None, error="")


def fail(job: Job, error: str, *, may_retry: bool = True) -> None:
    now = timezone.now()
    if may_retry and job.attempts < MOST_ATTEMPTS:
        due_at = now + backoff(job.attempts)
        _held(job).update(state=Job.State.WAITING, due_at=due_at, leased_until=None, error=error)
    else:
        _held(job).update(state=Job.State.FAILED, finished_at=now, leased_until=None, error=error)


def release_lapsed() -> None:
    for job in Job.objects.filter(state=Job.State.RUNNING, leased_until__lt=timezone.now()):
        fail(job, "The worker stopped before it had finished.")


def backoff(attempts: int) -> timedelta:
    """2 s after the first failure, doubling up to an hour."""
    return min(timedelta(seconds=2 ** min(attempts, 12)), LONGEST_BACKOFF)


def _start(job: Job) -> Job:
    # This run will see all that its twins were enqueued for, as those are committed already.
    twins = Job.objects.filter(fingerprint=job.fingerprint, state=Job.State.WAITING).exclude(pk=job.pk)
    twin_ids = list(twins.select_for_update(skip_locked=True).values_list("pk", flat=True))
    Job.objects.filter(pk__in=twin_ids).delete()
    job.state, job.attempts = Job.State.RUNNING, job.attempts + 1
    job.started_at, job.leased_until = timezone.now(), _lease_end()
    job.save()
    return job


def _held(job: Job) -> QuerySet[Job]:
    """Empty once the lease has passed to another worker, whose outcome is the one that counts."""
    return Job.objects.filter(pk=job.pk, state=Job.State.RUNNING, started_at=job.started_at)


def _lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.VOMES_LEASE_SECONDS)
