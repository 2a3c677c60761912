"""Each member's rate of trouble over time, from the jobs that are believed."""

from dataclasses import dataclass

import numpy as np

from reputation.scoring.evidence import Floats, Integers
from reputation.scoring.guarded import scale
from reputation.scoring.guarded.dealings import HALF_LIFE, Dealings
from reputation.scoring.guarded.witnesses import TINY, Testimony

# The age in days at which each period begins. Recent ones are short, to place a change of behaviour.
PERIODS = np.array([0, 2, 4, 7, 10, 14, 21, 30, 45, 60, 90, 120, 180, 270, 365, 540, 730])
# Standard errors between earlier and later jobs from which the earlier start to lose weight, and have none.
CHANGE_SUSPECTED, CHANGE_CERTAIN = 2.5, 4.5


@dataclass(frozen=True)
class Record:
    """One entry for each member."""

    trouble: Floats
    evidence: Floats  # in jobs
    change: Floats  # up to 1 for a certain turn for the worse, down to -1 for the better
    changed_days_ago: Integers


@dataclass(frozen=True)
class Periods:
    """Arrays of shape (members, periods), newest first."""

    expected: Floats  # what a faultless member would have got through with the same partners
    good: Floats

    def record(self, line: float, at: int = 0) -> Record:
        """The record as it stood at the end of a period, by default the newest."""
        unfaded = 2 ** (PERIODS[at] / HALF_LIFE)
        expected, good = (np.cumsum(each[:, at:], axis=1) * unfaded for each in (self.expected, self.good))
        turns = _turns(expected, good, line)
        split = np.abs(turns).argmax(axis=1)
        rows = np.arange(len(split))
        turn = turns[rows, split]
        change = np.interp(np.abs(turn), [CHANGE_SUSPECTED, CHANGE_CERTAIN], [0, 1])
        evidence, well = (
            change * each[rows, split] + (1 - change) * each[:, -1] for each in (expected, good)
        )
        since = PERIODS[np.minimum(at + split + 1, len(PERIODS) - 1)]
        return Record(scale.trouble_rate(evidence, well, line), evidence, change * np.sign(turn), since)


def periods_of(dealings: Dealings, testimony: Testimony) -> Periods:
    days, shape = dealings.days, (len(dealings.members), len(PERIODS))
    cell = dealings.subject[:, days.pair] * shape[1] + (np.searchsorted(PERIODS, days.age, "right") - 1)

    def summed(values: Floats) -> Floats:
        return (
            np.bincount(cell.ravel(), values.ravel(), shape[0] * shape[1]).reshape(shape).astype(np.float64)
        )

    return Periods(
        expected=summed((testimony.belief * testimony.partner)[:, days.pair] * days.weight),
        good=summed(testimony.belief[:, days.pair] * days.good),
    )


def _turns(expected: Floats, good: Floats, line: float) -> Floats:
    """For each split, by how many standard errors the later jobs went worse than the earlier ones."""
    earlier, earlier_good = expected[:, -1:] - expected, good[:, -1:] - good
    overall = np.clip(1 - good[:, -1:] / (expected[:, -1:] + TINY), line, 0.5)
    later_rate, earlier_rate = (
        (out_of - well + scale.START_WEIGHT * overall) / (out_of + scale.START_WEIGHT)
        for out_of, well in ((expected, good), (earlier, earlier_good))
    )
    precision = expected * earlier / (expected[:, -1:] + TINY) / (overall * (1 - overall))
    return (later_rate - earlier_rate) * np.sqrt(np.maximum(precision, 0))
