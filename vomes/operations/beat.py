"""Celery beat's scheduler. Its state is in the database, so a second beat does no harm."""

import logging
from datetime import timedelta
from typing import Any

from celery import beat
from django.conf import settings
from django.db import Error as DatabaseError
from django.db import connection, transaction
from django.utils import timezone
from django.utils.module_loading import autodiscover_modules

from vomes.operations.background import PERIODS
from vomes.operations.broker import nudge
from vomes.operations.leases import release_lapsed
from vomes.operations.models import Pulse, Queue, Task
from vomes.operations.pulses import BEAT, pulse

logger = logging.getLogger(__name__)

TICK_SECONDS = 1.0


class Scheduler(beat.Scheduler):
    def setup_schedule(self) -> None:
        autodiscover_modules("tasks")

    def tick(self, *args: Any, **options: Any) -> float:
        try:
            keep_time()
        except DatabaseError as error:
            logger.warning("Beat cannot use the database: %s", error)
            connection.close()
        return TICK_SECONDS


def keep_time() -> None:
    """Hand back lapsed tasks, enqueue the periodic ones, and wake the workers that have something to do."""
    release_lapsed()
    _enqueue_periodic()
    # On each pulse all workers are woken: that makes up for lost nudges, and has them show signs of life.
    is_roll_call = pulse(BEAT, at_most_every=timedelta(seconds=settings.VOMES_LEASE_SECONDS / 4))
    now = timezone.now()
    just_due = Task.objects.filter(
        state=Task.State.WAITING, due_at__range=(now - timedelta(seconds=2 * TICK_SECONDS), now)
    )
    for queue in Queue.values if is_roll_call else set(just_due.values_list("queue", flat=True)):
        nudge(queue)


def _enqueue_periodic() -> None:
    now = timezone.now()
    last_enqueued = dict(Pulse.objects.values_list("name", "at"))
    for function, period in PERIODS.items():
        if function.name in last_enqueued and abs(now - last_enqueued[function.name]) < period:
            continue
        with transaction.atomic():
            if pulse(function.name, at_most_every=period):
                function.enqueue()
