"""A task's passage from waiting to done. A worker holds a task by a lease, which lapses if it dies."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone

from vomes.operations.models import Task

MOST_ATTEMPTS = 10
LONGEST_BACKOFF = timedelta(hours=1)


def claim(candidates: QuerySet[Task]) -> Task | None:
    """Lease the longest-due of these tasks, unless an identical one is running."""
    running = Task.objects.filter(state=Task.State.RUNNING).values("fingerprint")
    free = candidates.filter(state=Task.State.WAITING).exclude(fingerprint__in=running)
    # Looking first spares an idle worker SQLite's write lock.
    while free.exists():
        try:
            with transaction.atomic():
                task = free.select_for_update(skip_locked=True).order_by("due_at", "pk").first()
                return _start(task) if task else None
        except IntegrityError:
            continue  # Another worker has just started a twin.
    return None


def renew(task: Task) -> None:
    _held(task).update(leased_until=_lease_end())


@transaction.atomic
def finish(task: Task) -> None:
    """Mark a task done, and delete earlier outcomes of the same call so that they do not pile up."""
    Task.objects.filter(fingerprint=task.fingerprint, state__in=[Task.State.DONE, Task.State.FAILED]).delete()
    _held(task).update(state=Task.State.DONE, finished_at=timezone.now(), leased_until=None, error="")


def fail(task: Task, error: str, *, may_retry: bool = True) -> None:
    now = timezone.now()
    if may_retry and task.attempts < MOST_ATTEMPTS:
        due_at = now + backoff(task.attempts)
        _held(task).update(state=Task.State.WAITING, due_at=due_at, leased_until=None, error=error)
    else:
        _held(task).update(state=Task.State.FAILED, finished_at=now, leased_until=None, error=error)


def release_lapsed() -> None:
    for task in Task.objects.filter(state=Task.State.RUNNING, leased_until__lt=timezone.now()):
        fail(task, "The worker stopped before it had finished.")


def backoff(attempts: int) -> timedelta:
    """Return the wait before the next try: 2 s after the first failure, doubling up to an hour."""
    return min(timedelta(seconds=2 ** min(attempts, 12)), LONGEST_BACKOFF)


def _start(task: Task) -> Task:
    # This run will see all that its twins were enqueued for, as those are committed already.
    twins = Task.objects.filter(fingerprint=task.fingerprint, state=Task.State.WAITING).exclude(pk=task.pk)
    twin_ids = list(twins.select_for_update(skip_locked=True).values_list("pk", flat=True))
    Task.objects.filter(pk__in=twin_ids).delete()
    task.state, task.attempts = Task.State.RUNNING, task.attempts + 1
    task.started_at, task.leased_until = timezone.now(), _lease_end()
    task.save()
    return task


def _held(task: Task) -> QuerySet[Task]:
    """Empty once the lease has passed to another worker, whose outcome is the one that counts."""
    return Task.objects.filter(pk=task.pk, state=Task.State.RUNNING, started_at=task.started_at)


def _lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.VOMES_LEASE_SECONDS)
