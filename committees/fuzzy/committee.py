"""A committee that judges by thresholds, without a database: for replays and simulations."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from committees.fuzzy import aggregation, thresholds
from committees.fuzzy.aggregation import RELIABLE, UNDECIDED, UNRELIABLE
from reputation.scoring.evidence import Flags, Scores
from reputation.scoring.replay import Cases


@dataclass(frozen=True)
class Committee:
    """One stance and one weight for each observer of the scores that it will read."""

    stances: Sequence[thresholds.Stance]
    weights: Sequence[float]
    operator: str = aggregation.MAX_MIN
    threshold: float = 0.5
    least_interactions: int = thresholds.LEAST_INTERACTIONS

    @classmethod
    def default(cls, method: str, seats: int) -> Self:
        return cls([thresholds.DEFAULT_STANCES[method]] * seats, [1.0] * seats)

    def outcomes(self, scores: Scores) -> NDArray[np.str_]:
        """Return reliable, unreliable or undecided for each subject."""
        _, rows = thresholds.judge(scores, self.stances)
        rows[scores.interactions < self.least_interactions] = np.nan
        return aggregation.decide(aggregation.combine(rows, self.weights, self.operator), self.threshold)


class Accuracy(NamedTuple):
    """How verdicts compare with what members did next. A share of nobody is None."""

    undecided: float | None  # of all who were judged
    wronged: float | None  # found unreliable, of those who did not go badly
    let_down: float | None  # went badly, of those found reliable
    noticed: float | None  # not found reliable, of those who went badly


def accuracy(cases: Cases, outcomes: NDArray[np.str_]) -> Accuracy:
    """Measure the outcomes of replayed cases. All but `undecided` count only members who were followed."""
    went_badly = cases.went_badly
    return Accuracy(
        undecided=_share(outcomes == UNDECIDED),
        wronged=_share(outcomes[cases.is_followed & ~went_badly] == UNRELIABLE),
        let_down=_share(went_badly[cases.is_followed & (outcomes == RELIABLE)]),
        noticed=_share(outcomes[went_badly] != RELIABLE),
    )


def _share(flags: Flags) -> float | None:
    return float(flags.mean()) if len(flags) else None
