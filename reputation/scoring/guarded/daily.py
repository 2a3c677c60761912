"""Jobs counted by provider, user and day: all that the model reads. Counts of separate batches add up."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from reputation.scoring.evidence import (
    DAY,
    FAILED,
    LATE,
    Columns,
    Flags,
    Floats,
    Integers,
    Jobs,
    distinct,
    sort_with_order,
)
from reputation.scoring.guarded import model

ROWS_AT_ONCE, MERGED_AT_ONCE = 100_000, 200_000
# One row in so many tells where to cut the providers into parts.
SAMPLED = 100


@dataclass(frozen=True)
class DailyCounts(Columns):
    """After `merged`, one row for each provider, user and day, in that order, in the narrowest types."""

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
        order, is_first = self._sorted()
        firsts, repeats = order[is_first], order[~is_first]
        row_of_repeat = np.flatnonzero(~is_first) - np.arange(1, len(repeats) + 1)
        del order
        columns = [_narrowed(column.take(firsts)) for column in (self.provider, self.user, self.day)]
        for column in self.jobs, self.late, self.failed, self.faults:
            sums = column.take(firsts).astype(np.int32)
            np.add.at(sums, row_of_repeat, column[repeats].astype(np.int32))
            columns.append(_narrowed(sums))
        return type(self)(*columns)

    @classmethod
    def merged_from(cls, batches: Sequence[Self]) -> Self:
        """Return `joined(batches).merged()`, made a few providers at a time, which is quicker."""
        batches = [each._by_provider() for each in batches]
        sample = np.sort(np.concatenate([each.provider[::SAMPLED] for each in batches]))
        firsts = distinct(sample[:: MERGED_AT_ONCE // SAMPLED])[1:]
        cuts = [[0, *np.searchsorted(each.provider, firsts).tolist(), len(each)] for each in batches]
        parts = (
            [each[cut[number] : cut[number + 1]] for each, cut in zip(batches, cuts, strict=True)]
            for number in range(len(firsts) + 1)
        )
        return cls.joined([cls.joined(part).merged() for part in parts])

    def by_providers(self) -> Iterator[tuple[slice, Self]]:
        """Yield merged rows in parts of whole providers, widened so that arithmetic cannot overflow.

        Work on each row then takes bounded memory. There is at least one part.
        """
        cuts = np.searchsorted(self.provider, self.provider[ROWS_AT_ONCE::ROWS_AT_ONCE])
        for start, end in pairwise([*sorted({0, *cuts.tolist()}), len(self)]):
            yield (
                slice(start, end),
                type(self)(*(each[start:end].astype(np.int32) for each in vars(self).values())),
            )

    def for_user(self) -> tuple[Floats, Floats]:
        """Return each row's effective size and trouble, as they count for its user."""
        return self._sized(self.jobs, self.failed)

    def for_provider(self) -> tuple[Floats, Floats]:
        return self._sized(self.jobs + self.faults, self.failed + self.faults)

    def _sized(self, jobs: Integers, failed: Integers) -> tuple[Floats, Floats]:
        size = model.effective_size(jobs) * (self.user != self.provider)  # nobody is their own witness
        return size, size * (failed + model.LATE_TROUBLE * self.late) / np.maximum(jobs, 1)

    def _by_provider(self) -> Self:
        is_sorted = (self.provider[1:] >= self.provider[:-1]).all()
        return self if is_sorted else self[sort_with_order(self.provider.astype(np.int64))]

    def _sorted(self) -> tuple[Integers, Flags]:
        """Return the order of the rows, and which in that order are the first with their key."""
        if self.provider.max(initial=0) < len(self):  # numbering them densely saves bits
            keys = (np.bincount(self.provider) > 0).cumsum()[self.provider]
        else:
            keys = self.provider.astype(np.int64)
        for column in self.user, self.day - np.int32(self.day.min(initial=np.iinfo(self.day.dtype).max)):
            span = int(column.max(initial=0)) + 1
            if int(keys.max(initial=0)) * span >= 2**62:
                keys = np.unique(keys, return_inverse=True)[1]
            keys *= span
            keys += column
        order = sort_with_order(keys)
        is_first = np.ones(len(keys), dtype=bool)
        np.not_equal(keys[1:], keys[:-1], out=is_first[1:])
        return order, is_first


def _narrowed(column: Integers) -> Integers:
    bound = max(int(column.max(initial=0)), -int(column.min(initial=0)))
    return column.astype(np.min_scalar_type(-1 - bound), copy=False)
