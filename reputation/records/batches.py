"""Jobs travel in batches of columns, so that most work on them runs in C."""

import pickle
import time
from collections.abc import Iterator, Sequence
from datetime import datetime
from itertools import compress
from tempfile import TemporaryFile
from typing import NamedTuple

from django.db import connection

from reputation.formats.outcomes import Job

BATCH_JOBS = 20_000
# A writer that waits for SQLite's lock looks again every 0.1 s, so a shorter pause could go unnoticed.
PAUSE_SECONDS = 0.11
SECONDS_BETWEEN_PAUSES = 1.0


class Batch(NamedTuple):
    """The fields of Job, each as a column."""

    site: Sequence[str]
    job_id: Sequence[str]
    finished: Sequence[int]
    user: Sequence[str]
    provider: Sequence[str]
    requested: Sequence[int]
    actual: Sequence[int]
    quality: Sequence[int]
    provider_fault: Sequence[bool]
    vo: Sequence[str]

    @classmethod
    def of(cls, jobs: Sequence[Job]) -> "Batch":
        return cls(*zip(*jobs, strict=True))

    def since(self, cutoff: datetime | None) -> "Batch":
        """Return the jobs that finished then or later."""
        if cutoff is None or min(self.finished) >= (first := cutoff.timestamp()):
            return self
        is_kept = [finished >= first for finished in self.finished]
        return Batch._make(list(compress(column, is_kept)) for column in self)

    @property
    def size(self) -> int:
        return len(self.site)


class Spool:
    """Checked batches, waiting on disk until the whole file has passed."""

    def __init__(self) -> None:
        self._file = TemporaryFile(prefix="vomes-")  # noqa: SIM115
        self._count = 0

    def add(self, batch: Batch) -> None:
        pickle.dump(batch, self._file, pickle.HIGHEST_PROTOCOL)
        self._count += 1

    def __iter__(self) -> Iterator[Batch]:
        self._file.seek(0)
        for _ in range(self._count):
            yield pickle.load(self._file)

    def close(self) -> None:
        self._file.close()


class Pacer:
    """Lets other writers have SQLite's one lock between the transactions of a long task."""

    def __init__(self) -> None:
        self._since = time.monotonic()

    def yield_lock(self) -> None:
        is_due = time.monotonic() - self._since > SECONDS_BETWEEN_PAUSES
        if is_due and connection.vendor == "sqlite" and not connection.in_atomic_block:
            time.sleep(PAUSE_SECONDS)
            self._since = time.monotonic()
