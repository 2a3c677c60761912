"""Declaring and enqueueing background tasks. A task may run twice, or be killed at any line.

Waiting tasks are stored by name, and outlive an upgrade: never change a name, or drop an argument.
A worker knows the tasks that an app's tasks.py declares or imports.
"""

import hashlib
import json
from collections.abc import Callable
from datetime import timedelta
from functools import partial, update_wrapper
from typing import Any, Generic, ParamSpec

from django.core.exceptions import ImproperlyConfigured
from django.db import transaction
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules

from vomes.operations.broker import nudge
from vomes.operations.models import Queue, Task

P = ParamSpec("P")


class TaskFunction(Generic[P]):
    """A function of keyword JSON arguments that a worker can run. Calling it runs it here and now."""

    def __init__(self, function: Callable[P, object], name: str, queue: Queue) -> None:
        if name in REGISTRY:
            raise ImproperlyConfigured(f"Two tasks are called {name}.")
        update_wrapper(self, function)
        self._function = function
        self.name = name
        self.queue = queue
        REGISTRY[name] = self

    def __call__(self, *args: P.args, **arguments: P.kwargs) -> None:
        self._function(*args, **arguments)

    def enqueue(self, *args: P.args, **arguments: P.kwargs) -> None:
        """Have a worker make this call once the caller's transaction has committed."""
        self.enqueue_in(0, *args, **arguments)

    def enqueue_in(self, seconds: float, /, *args: P.args, **arguments: P.kwargs) -> None:
        """Enqueue the task after a delay. An identical waiting call is reused, at the earlier time."""
        if args:
            raise TypeError("A task takes keyword arguments only.")
        self._store(arguments, timedelta(seconds=seconds))
        if seconds <= 0:
            transaction.on_commit(partial(nudge, self.queue))

    @transaction.atomic
    def _store(self, arguments: dict[str, Any], delay: timedelta) -> None:
        call = json.dumps([self.name, arguments], sort_keys=True, allow_nan=False)
        fingerprint = hashlib.sha256(call.encode()).hexdigest()
        due_at = timezone.now() + delay
        # The lock keeps workers off the twin until the caller's changes can be seen. Skipping a twin
        # that someone else holds means that callers never wait for each other.
        twins = Task.objects.filter(fingerprint=fingerprint, state=Task.State.WAITING, attempts=0)
        twin = twins.select_for_update(skip_locked=True).first()
        if twin is None:
            Task.objects.create(
                name=self.name,
                arguments=arguments,
                fingerprint=fingerprint,
                queue=self.queue,
                due_at=due_at,
            )
        elif due_at < twin.due_at:
            twins.filter(pk=twin.pk).update(due_at=due_at)


REGISTRY: dict[str, TaskFunction[...]] = {}
PERIODS: dict[TaskFunction[[]], timedelta] = {}


def task(name: str) -> Callable[[Callable[P, object]], TaskFunction[P]]:
    """Declare work of a few seconds at most, which someone may be waiting for."""
    return lambda function: TaskFunction(function, name, Queue.QUICK)


def slow_task(name: str) -> Callable[[Callable[P, object]], TaskFunction[P]]:
    """Declare work that grows with the whole installation or a whole VO."""
    return lambda function: TaskFunction(function, name, Queue.SLOW)


def periodic(name: str, *, seconds: float) -> Callable[[Callable[[], object]], TaskFunction[[]]]:
    """Declare a quick task that beat enqueues this often, and once after downtime."""

    def schedule(function: Callable[[], object]) -> TaskFunction[[]]:
        scheduled = TaskFunction(function, name, Queue.QUICK)
        PERIODS[scheduled] = timedelta(seconds=seconds)
        return scheduled

    return schedule


def find_task(name: str) -> TaskFunction[...]:
    autodiscover_modules("tasks")
    if name not in REGISTRY:
        raise LookupError(f"No task is called {name}. Does this worker run an older release?")
    return REGISTRY[name]
