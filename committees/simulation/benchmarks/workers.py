"""One Celery worker against two, on a recompute split by member and on the reviews of two VOs."""

import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from functools import partial

from django.utils import timezone

from committees.reviews.running import review_vo
from committees.simulation.benchmarks.scoring import forget
from committees.simulation.benchmarks.timing import Result, seconds_of
from reputation.stored.refresh import refresh_classic_part, refresh_guarded_part
from vomes.operations.models import Queue, Task
from vomes.operations.serving import CELERY
from vomes.organizations.models import VO

PARTS = {"classic": refresh_classic_part, "guarded": refresh_guarded_part}


def measure() -> Iterator[Result]:
    Task.objects.all().delete()
    times = []
    for count in 1, 2:
        with slow_workers(count):
            # The first rounds let the workers start and import what they need.
            reviewing = min(_seconds_for(_reviews) for _ in range(5))
            times.append([*(_seconds_for(partial(_recompute, method, count)) for method in PARTS), reviewing])
    for name, one, two in zip(("classic recompute", "guarded recompute", "reviews"), *times, strict=True):
        yield Result(f"two workers: {name}", two, one)


def _recompute(method: str, parts: int) -> None:
    forget(method)
    for part in range(parts):
        PARTS[method].enqueue(part=part, parts=parts)


def _reviews() -> None:
    for vo in VO.objects.all():
        review_vo.enqueue(vo_id=vo.pk, due_at=timezone.now().isoformat())


def _seconds_for(enqueue: Callable[[], None]) -> float:
    enqueue()
    return seconds_of(_wait)


def _wait() -> None:
    jobs = Task.objects.filter(queue=Queue.SLOW)
    while jobs.exclude(state=Task.State.DONE).exists():
        if failed := jobs.exclude(error="").first():
            raise RuntimeError(failed.error)
        time.sleep(0.05)


def slow_workers(count: int) -> AbstractContextManager[list["subprocess.Popen[bytes]"]]:
    command = [*CELERY, "worker", f"--queues={Queue.SLOW}", "--concurrency=1"]
    return running(*([*command, f"--hostname=w{n}"] for n in range(count)))


@contextmanager
def running(*commands: list[str]) -> Iterator[list["subprocess.Popen[bytes]"]]:
    started = [subprocess.Popen(command, stdout=subprocess.DEVNULL) for command in commands]
    try:
        yield started
    finally:
        for process in started:
            process.terminate()
            process.wait()
