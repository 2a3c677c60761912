"""Declaring and enqueueing background jobs. A job may run twice, or be killed at any line."""

import hashlib
import json
from collections.abc import Callable
from datetime import timedelta
from functools import partial, update_wrapper
from typing import Any, Generic, ParamSpec

from django.db import transaction
from django.utils import timezone

from vomes.operations.broker import nudge
from vomes.operations.models import Job, Queue
from vomes.operations.worker import run_pending

__all__ = ["JobFunction", "job", "periodic", "run_pending", "slow_job"]

P = ParamSpec("P")


class JobFunction(Generic[P]):
    """A module-level function of keyword JSON arguments. Calling it runs it here and now."""

    def __init__(self, function: Callable[P, object], queue: Queue) -> None:
        update_wrapper(self, function)
        self._function = function
        self.path = f"{function.__module__}.{function.__name__}"
        self.queue = queue

    def __call__(self, *args: P.args, **arguments: P.kwargs) -> None:
        self._function(*args, **arguments)

    def enqueue(self, *args: P.args, **arguments: P.kwargs) -> None:
        """Have a worker make this call once the caller's transaction has committed."""
        self.enqueue_in(0, *args, **arguments)

    def enqueue_in(self, seconds: float, /, *args: P.args, **arguments: P.kwargs) -> None:
        """Like `enqueue`, after a delay. An identical waiting call is reused, at the earlier time."""
        if args:
            raise TypeError("A job takes keyword arguments only.")
        self._store(arguments, timedelta(seconds=seconds))
        if seconds <= 0:
            transaction.on_commit(partial(nudge, self.queue))

    @transaction.atomic
    def _store(self, arguments: dict[str, Any], delay: timedelta) -> None:
        call = json.dumps([self.path, arguments], sort_keys=True, allow_nan=False)
        fingerprint = hashlib.sha256(call.encode()).hexdigest()
        due_at = timezone.now() + delay
        # The lock keeps workers off the twin until the caller's changes can be seen. Skipping a twin
        # that someone else holds means that callers never wait for each other.
        twins = Job.objects.filter(fingerprint=fingerprint, state=Job.State.WAITING, attempts=0)
        twin = twins.select_for_update(skip_locked=True).first()
        if twin is None:
            Job.objects.create(
                function=self.path,
                arguments=arguments,
                fingerprint=fingerprint,
                queue=self.queue,
                due_at=due_at,
            )
        elif due_at < twin.due_at:
            twins.filter(pk=twin.pk).update(due_at=due_at)


PERIODS: dict[JobFunction[[]], timedelta] = {}


def job(function: Callable[P, object]) -> JobFunction[P]:
    """Work of a few seconds at most, which someone may be waiting for."""
    return JobFunction(function, Queue.QUICK)


def slow_job(function: Callable[P, object]) -> JobFunction[P]:
    """Work that grows with the whole CI or a whole VO."""
    return JobFunction(function, Queue.SLOW)


def periodic(*, seconds: float) -> Callable[[Callable[[], object]], JobFunction[[]]]:
    """A quick job that beat enqueues this often, and once after downtime. It belongs in an app's tasks.py."""

    def schedule(function: Callable[[], object]) -> JobFunction[[]]:
        scheduled = job(function)
        PERIODS[scheduled] = timedelta(seconds=seconds)
        return scheduled

    return schedule
