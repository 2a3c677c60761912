"""What the scoring models take and give: jobs as columns, and reputations as a committee reads them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.signedinteger]
Flags = NDArray[np.bool_]

IN_TIME, LATE, FAILED = 1, 0, -1
HOUR = 3600
DAY = 24 * HOUR


@dataclass(frozen=True)
class Columns:
    """A table held as one array for each field."""

    def __getitem__(self, which: Flags | Integers | slice) -> Self:
        return type(self)(*(getattr(self, column.name)[which] for column in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(
            *(np.concatenate([getattr(part, column.name) for part in parts]) for column in fields(cls))
        )


@dataclass(frozen=True)
class Jobs(Columns):
    """Job records in any order, one array for each column. Members are non-negative integers."""

    user: Integers
    provider: Integers
    finished: Integers  # seconds since the epoch
    requested: Floats  # seconds
    quality: Integers
    provider_fault: Flags  # the machine failed, so the job says nothing about its user

    def __len__(self) -> int:
        return len(self.user)


@dataclass(frozen=True)
class Scores(Columns):
    """The reputations of n subjects, globally (n,) and in the eyes of p observers (n, p).

    A spread is about one standard error of a value. The classic method has none.
    """

    interactions: Integers
    global_value: Floats
    global_spread: Floats
    local_value: Floats
    local_spread: Floats
    shared: Integers  # jobs between the two that count for the subject
    overridden: Flags  # the observer set this local value by hand
    # (n,): how far above their value a member may yet turn out. Only a finding of unreliable heeds it.
    upside: Floats = field(default_factory=lambda: np.zeros(0))

    def __post_init__(self) -> None:
        if not len(self.upside):
            object.__setattr__(self, "upside", np.zeros(len(self.global_value)))


def pair_keys(subject: Integers, partner: Integers) -> Integers:
    """Return one integer for each ordered pair of members, which sorts by subject and then by partner."""
    keys = subject.astype(np.int64)
    keys <<= 32
    keys |= partner
    return keys


def split_pairs(keys: Integers) -> tuple[Integers, Integers]:
    return keys >> 32, keys & 0xFFFFFFFF


def run_starts(ordered: Integers) -> Integers:
    """Return where each run of equal values begins."""
    begins = np.ones(len(ordered), dtype=bool)
    np.not_equal(ordered[1:], ordered[:-1], out=begins[1:])
    return np.flatnonzero(begins)


def distinct(values: Integers) -> Integers:
    """Return what `np.unique` does, but more quickly for integers."""
    ordered = np.sort(values)
    return ordered[run_starts(ordered)]


def sort_with_order(keys: Integers) -> Integers:
    """Sort non-negative 64-bit keys in place, and return what a stable `argsort` would have."""
    bits = len(keys).bit_length()
    if int(keys.max(initial=0)).bit_length() + bits > 63:
        order = np.argsort(keys, kind="stable")
        keys[:] = keys[order]
        return order
    # Sorting keys that carry their own row number is several times as quick.
    order = np.arange(len(keys))
    keys <<= bits
    keys |= order
    keys.sort()
    np.bitwise_and(keys, 2**bits - 1, out=order)
    keys >>= bits
    return order


def counts_of(wanted: Integers, ordered: Integers) -> Integers:
    """Count how often each of `wanted` occurs among the sorted values."""
    return np.searchsorted(ordered, wanted, "right") - np.searchsorted(ordered, wanted)


def locate(keys: Integers, wanted: Integers) -> tuple[Flags, Integers]:
    """Return which of `wanted` are among the sorted `keys`, and the positions of those that are."""
    places = np.searchsorted(keys, wanted)
    found = places < len(keys)
    found[found] = keys[places[found]] == wanted[found]
    return found, places[found]
