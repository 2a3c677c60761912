"""From a member's own rate of trouble to a reputation on the scale of the classic thresholds.

Trouble is 1 for a failed job, `LATE_COST` for a late one and 0 for one in time.
"""

import numpy as np

from reputation.scoring.evidence import Floats

LATE_COST = 0.7
# The trouble of the paper's reliable pattern, (0.9, 0.067, 0.033).
ORDINARY = 0.033 + 0.067 * LATE_COST
# The borderline lies about halfway from there to its malicious pattern, (0.7, 0.2, 0.1).
STRICTEST_LINE = 0.156
MILDEST_LINE = 0.45
# The reputation of a member on the line, and of one with no jobs: the paper's Ind.
BORDERLINE = 0.67
# Everyone starts with this many jobs' worth of borderline behaviour.
START_WEIGHT = 2.0
DOUBT = 1.1
WIDEST_SPREAD = 0.5


def trouble_rate(expected: Floats, good: Floats, line: float) -> Floats:
    """The share of the jobs that a faultless member would have got through, and this one did not."""
    return (expected - good + START_WEIGHT * line) / (expected + START_WEIGHT)


def line_for(expected: Floats, good: Floats) -> float:
    """The borderline rate of trouble, raised in a CI where the typical member often fails."""
    typical = weighted_median((expected - good + 10 * ORDINARY) / (expected + 10), np.minimum(expected, 20))
    return float(np.clip(2 * typical - ORDINARY, STRICTEST_LINE, MILDEST_LINE))


def reputation_of(trouble: Floats, line: float) -> Floats:
    # Doing better than others at a poor site gives a rate below 0. A soft floor keeps such members in order.
    floored = np.logaddexp(0, trouble * 50) / 50
    reputation: Floats = np.exp(np.log(BORDERLINE) * (floored / line) ** 2)
    return reputation


def spread_of(evidence: Floats) -> Floats:
    """About one standard error of the reputation of a member near the line."""
    return np.minimum(DOUBT / np.sqrt(evidence + START_WEIGHT), WIDEST_SPREAD)


def weighted_median(values: Floats, weights: Floats) -> float:
    if not weights.any():
        return 0.0
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))
