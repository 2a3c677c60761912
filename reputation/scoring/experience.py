"""How one job felt, and what that does to direct trust.

Brinkløv and Sharp, "Incremental Trust in Grid Computing", draw both curves (figure 3) but give no formula.
These are ours, fitted to their prose.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from reputation.scoring.evidence import Floats

# Trust never leaves [-LIMIT, LIMIT], the centres of the outermost fuzzy sets.
LIMIT = 0.8
# The gap between requested and actual time, as a share of the request, that is neither good nor bad.
TOLERANCE = 0.05
# Steps of about 0.55 to 0.78 behave as the paper reports: only its amended rules notice a turn.
STEP = 0.7


def limited(trust: float) -> float:
    return max(-LIMIT, min(LIMIT, trust))


def agreement(requested: ArrayLike, actual: ArrayLike) -> Floats:
    """Return 1 for a job that took the time requested, falling toward -1 as the two differ."""
    asked = np.maximum(np.asarray(requested, dtype=float), 1.0)
    gap = (np.asarray(actual, dtype=float) - asked) / (asked * TOLERANCE)
    closeness: Floats = 2 / (1 + gap**2) - 1
    return closeness


def job_experience(requested: ArrayLike, actual: ArrayLike, quality: ArrayLike) -> Floats:
    """Return the experience of recorded jobs: 0.5 to 1 in time, -1 to 0 late, -1 failed.

    A scheduler's request is an upper limit that honest jobs stay far below, so the outcome picks the band
    and the agreement only the place within it.
    """
    closeness, outcome = (agreement(requested, actual) + 1) / 2, np.asarray(quality)
    return np.select([outcome > 0, outcome == 0], [0.5 + closeness / 2, closeness - 1], -1.0)


def direct_trust(previous: float, experience: float) -> float:
    """Step along an S-curve from the previous combined trust: quickly near 0, slowly near the ends."""
    return math.tanh(math.atanh(limited(previous)) + STEP * experience)
