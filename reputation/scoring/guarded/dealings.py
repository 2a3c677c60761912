"""Job records summed up for each pair of members, with bursts discounted and old jobs fading.

Requested time is never read, so no job can buy weight with it.
"""

from dataclasses import dataclass

import numpy as np

from reputation.scoring.evidence import FAILED, HOUR, LATE, Flags, Floats, Integers, Jobs, run_starts
from reputation.scoring.guarded.scale import LATE_COST

HALF_LIFE = 120  # days
# A longer silence of the whole CI ages nothing further: one new record must not erase an old log.
LONGEST_SILENCE = 180
MOST_AN_HOUR = 3


@dataclass(frozen=True)
class Days:
    """One column for each day on which a pair worked together."""

    pair: Integers
    age: Integers  # days before the newest record
    weight: Floats
    good: Floats


@dataclass(frozen=True)
class Dealings:
    """Arrays of shape (2, pairs): what the jobs of a pair say about each of its two members.

    Members are numbered by their place in `members`. Reversing the first axis gives the partner's side.
    """

    members: Integers
    subject: Integers
    jobs: Integers
    troubled: Integers  # late or failed
    size: Floats  # the jobs once bursts are discounted
    weight: Floats  # and once they have faded with age
    good: Floats  # the part of that weight that went well
    days: Days
    calendar: Integers  # the days on which the CI has records, since the epoch
    ages: Integers  # of those days

    @property
    def witness(self) -> Integers:
        return self.subject[::-1]

    def total(self, values: Floats | Integers | Flags) -> Floats:
        """Each member's sum over their pairs."""
        sums = np.bincount(self.subject.ravel(), values.ravel(), len(self.members))
        return sums.astype(np.float64, copy=False)


def dealings_of(jobs: Jobs) -> Dealings:
    members, user, provider = _renumbered(jobs)
    pair = np.minimum(user, provider).astype(np.int64) * len(members) + np.maximum(user, provider)
    hour = jobs.finished // HOUR
    order = np.lexsort((hour, pair))
    order = order[(user != provider)[order]]  # nobody is their own witness
    pair, hour, quality = pair[order], hour[order], jobs.quality[order]
    counted = ~(jobs.provider_fault & np.stack([user < provider, user > provider]))[:, order]

    new_pair = _changes(pair)
    days = np.flatnonzero(new_pair | _changes(hour // 24))
    count, late, failed = (_sums(counted & kind, days) for kind in (True, quality == LATE, quality == FAILED))
    # A day's n jobs count as the root of n, and an array that ends within the hour as three at most.
    size = np.minimum(np.sqrt(count), MOST_AN_HOUR * _sums(new_pair | _changes(hour), days))
    calendar, day = np.unique(hour[days] // 24, return_inverse=True)
    ages = _ages(calendar)
    weight = size * (0.5 ** (ages / HALF_LIFE))[day]
    good = weight * (1 - (failed + LATE_COST * late) / np.maximum(count, 1))

    pairs = run_starts(pair[days])
    return Dealings(
        members=members,
        subject=np.stack(np.divmod(pair[days[pairs]], max(len(members), 1))),
        jobs=_sums(count, pairs),
        troubled=_sums(late + failed, pairs),
        size=np.add.reduceat(size, pairs, axis=1),
        weight=np.add.reduceat(weight, pairs, axis=1),
        good=np.add.reduceat(good, pairs, axis=1),
        days=Days(np.cumsum(new_pair[days]) - 1, ages[day], weight, good),
        calendar=calendar,
        ages=ages,
    )


def _renumbered(jobs: Jobs) -> tuple[Integers, Integers, Integers]:
    present = np.zeros(max(jobs.user.max(initial=0), jobs.provider.max(initial=0)) + 1, dtype=bool)
    present[jobs.user] = present[jobs.provider] = True
    place = np.cumsum(present, dtype=np.int32) - 1
    return np.flatnonzero(present), place[jobs.user], place[jobs.provider]


def _changes(values: Integers) -> Flags:
    changes = np.zeros(len(values), dtype=bool)
    changes[run_starts(values)] = True
    return changes


def _sums(values: Integers | Flags, starts: Integers) -> Integers:
    sums: Integers = np.add.reduceat(values, starts, axis=-1, dtype=np.int32)
    return sums


def _ages(calendar: Integers) -> Integers:
    silences = np.minimum(np.diff(calendar, append=calendar[-1:]), LONGEST_SILENCE)
    return np.cumsum(silences[::-1], dtype=np.int32)[::-1]
