"""How well each method, given a log's past, ranks its users by how their next jobs went."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from reputation.scoring import classic
from reputation.scoring.evidence import Floats, Integers, Jobs
from reputation.scoring.guarded import assessment

CUTS = 0.4, 0.5, 0.6, 0.7, 0.8
AHEAD = 0.2
FEWEST_JOBS = 20
FEWEST_USERS = 3
NOBODY = np.empty(0, dtype=np.int64)

# From the past, the users to score and the vetted providers.
Scorer = Callable[[Jobs, Integers, Integers], Floats]


class Trial(NamedTuple):
    method: str
    cut: float
    users: int
    correlation: float


def _ebay(past: Jobs, users: Integers, vetted: Integers) -> Floats:
    own = past[~past.provider_fault]
    return np.bincount(own.user, own.quality)[users].astype(np.float64)


def _classic(past: Jobs, users: Integers, vetted: Integers) -> Floats:
    return classic.score(past, users, NOBODY).global_value


def _guarded(past: Jobs, users: Integers, vetted: Integers) -> Floats:
    return assessment.score(past, users, NOBODY, NOBODY, vetted).global_value


SCORERS: dict[str, Scorer] = {"ebay": _ebay, "classic": _classic, "guarded": _guarded}


def backtest(jobs: Jobs, vetted: Integers) -> Iterator[Trial]:
    """Yield Spearman's correlation at each cut, unless it has too few users or they are all alike."""
    from scipy.stats import spearmanr  # slow to import

    jobs = jobs[np.argsort(jobs.finished, kind="stable")]
    size = jobs.user.max(initial=0) + 1
    for cut in CUTS:
        start, end = round(cut * len(jobs)), round((cut + AHEAD) * len(jobs))
        past, future = jobs[:start], jobs[start:end]
        future = future[~future.provider_fault]
        before = np.bincount(past.user[~past.provider_fault], minlength=size)
        after = np.bincount(future.user, minlength=size)
        users = np.flatnonzero(np.minimum(before, after) >= FEWEST_JOBS)
        outcome = np.bincount(future.user, future.quality, size)[users] / after[users]
        if len(users) < FEWEST_USERS or not np.ptp(outcome):
            continue
        for method, scorer in SCORERS.items():
            scores = scorer(past, users, vetted)
            # A method that scores everyone alike predicts nothing.
            correlation = float(spearmanr(scores, outcome).statistic) if np.ptp(scores) else 0.0
            yield Trial(method, cut, len(users), correlation)
