"""From the representatives' degrees to the committee's verdict."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reputation.scoring.evidence import Floats
from vomes.errors import Refusal

MAX_MIN, MEAN = "max-min", "mean"
RELIABLE, UNRELIABLE, UNDECIDED = "reliable", "unreliable", "undecided"

# Degrees closer than this are equal, so that rounding never breaks a tie. Stored ones have seven digits.
TOLERANCE = 1e-6


def combine(rows: Floats, weights: ArrayLike, operator: str = MAX_MIN) -> Floats:
    """Return the committee's degrees (n, 3), summing to 1, from its representatives' rows (n, p, 3).

    A row with NaN abstains. When all abstain the result is wholly indeterminate.
    """
    weight = np.asarray(weights, dtype=np.float64)
    if not np.all((weight > 0) & (weight <= 1)):
        raise Refusal("Each weight must be above 0 and at most 1.", field="weight")
    if operator not in (MAX_MIN, MEAN):
        raise Refusal(f"The operator must be {MAX_MIN} or {MEAN}, not {operator!r}.", field="operator")
    # The product sums each row, which numpy does slowly along so short an axis.
    cast = np.where(np.isnan(rows @ np.ones((3, 1))), 0.0, rows)
    degrees: Floats = _max_min(cast, weight) if operator == MAX_MIN else weight @ cast
    degrees[~degrees.any(axis=1), 1] = 1
    degrees /= degrees.sum(axis=1, keepdims=True)
    return degrees


def _max_min(rows: Floats, weights: Floats) -> Floats:
    from skfuzzy import maxmin_composition  # slow to import

    votes = np.ascontiguousarray(rows.transpose(0, 2, 1))
    # scikit-fuzzy loops in Python, so it gets only the degrees on which the representatives differ.
    # Where they all agree, as they do on a clear case, the composition is that degree up to the top weight.
    highest = votes.max(axis=2, initial=0)
    disputed = votes.min(axis=2, initial=1) < highest
    degrees: Floats = np.minimum(highest, weights.max(initial=0))
    degrees[disputed] = maxmin_composition(weights, votes[disputed].T)[0]
    return degrees


def decide(degrees: Floats, threshold: float = 0.5) -> NDArray[np.str_]:
    """Return reliable or unreliable if that degree is largest and above the threshold, else undecided."""
    reliable, indeterminate, unreliable = degrees.T
    bar = np.maximum(indeterminate, threshold)
    return np.select(
        [
            reliable > np.maximum(bar, unreliable) + TOLERANCE,
            unreliable > np.maximum(bar, reliable) + TOLERANCE,
        ],
        [RELIABLE, UNRELIABLE],
        UNDECIDED,
    )
