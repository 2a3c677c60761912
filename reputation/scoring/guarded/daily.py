"""Jobs counted by provider, user and day: all that the model reads. Counts of separate batches add up."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from reputation.scoring.evidence import DAY, FAILED, LATE, Columns, Floats, Integers, Jobs, run_starts
from reputation.scoring.guarded import model

ROWS_AT_ONCE = 500_000


@dataclass(frozen=True)
class DailyCounts(Columns):
    """After `merged`, one row for each provider, user and day, in that order."""

    provider: Integers
    user: Integers
    day: Integers  # since the epoch
    jobs: Integers  # those that count for both parties
    late: Integers
    failed: Integers
    faults: Integers  # further jobs, which count as failed for the provider alone

    def __len__(self) -> int:
        return len(self.day)

    @classmethod
    def of(cls, jobs: Jobs) -> Self:
        shared = ~jobs.provider_fault
        late, failed = shared & (jobs.quality == LATE), shared & (jobs.quality == FAILED)
        columns = jobs.provider, jobs.user, jobs.finished // DAY, shared, late, failed, jobs.provider_fault
        return cls(*(column.astype(np.int32) for column in columns)).merged()

    def merged(self) -> Self:
        """Sort the rows, and add up those of the same provider, user and day."""
        order, starts = self._groups()
        firsts = order[starts]
        counts = self.jobs, self.late, self.failed, self.faults
        sums = (np.add.reduceat(column[order], starts, dtype=np.int32) for column in counts)
        keys = (
            column[firsts].astype(np.int32, copy=False) for column in (self.provider, self.user, self.day)
        )
        return type(self)(*keys, *sums)

    def by_providers(self) -> Iterator[slice]:
        """Cut merged rows into slices of whole providers, to bound the memory of work on each row."""
        cuts = np.searchsorted(self.provider, self.provider[::ROWS_AT_ONCE])
        for start, end in pairwise(np.unique([0, *cuts, len(self)]).tolist()):
            yield slice(start, end)

    def for_user(self) -> tuple[Floats, Floats]:
        """Return each row's effective size and trouble, as they count for its user."""
        return self._sized(self.jobs, self.failed)

    def for_provider(self) -> tuple[Floats, Floats]:
        return self._sized(self.jobs + self.faults, self.failed + self.faults)

    def _sized(self, jobs: Integers, failed: Integers) -> tuple[Floats, Floats]:
        size = model.effective_size(jobs) * (self.user != self.provider)  # nobody is their own witness
        return size, size * (failed + model.LATE_TROUBLE * self.late) / np.maximum(jobs, 1)

    def _groups(self) -> tuple[Integers, Integers]:
        """Return the order of the rows, and where in it each group of equal keys starts."""
        keys = self.provider.astype(np.int64)
        for column in self.user, self.day - np.int32(self.day.min(initial=0)):
            span = int(column.max(initial=0)) + 1
            if int(keys.max(initial=0)) * span >= 2**62:
                keys = np.unique(keys, return_inverse=True)[1]
            keys *= span
            keys += column
        order = np.argsort(keys, kind="stable")
        return order, run_starts(keys[order])
