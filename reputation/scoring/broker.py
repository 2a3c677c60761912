"""Handing out work by reputation (Arenas, Aziz and Silaghi, section 6). NaN stands for no events yet."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reputation.scoring.evidence import Floats, Integers


def _with_newcomers(reputations: ArrayLike) -> Floats:
    """Count a newcomer as average, since with no work it could never earn a reputation."""
    values = np.asarray(reputations, dtype=float)
    known = ~np.isnan(values)
    return np.where(known, values, values[known].mean() if known.any() else 1.0)


def order(reputations: ArrayLike) -> NDArray[np.intp]:
    """Return positions from the most reputable down. Equals keep their order."""
    return np.argsort(-_with_newcomers(reputations), kind="stable")


def shares(reputations: ArrayLike) -> Floats:
    """Return each provider's part of the work, in proportion to its reputation."""
    weights = _with_newcomers(reputations)
    if not weights.any():
        weights = np.ones_like(weights)
    parts: Floats = weights / weights.sum()
    return parts


def allot(parts: ArrayLike, jobs: int) -> Integers:
    """Return whole jobs for each share. Those left over go to the largest remainders."""
    exact = np.asarray(parts, dtype=float) * jobs
    whole: Integers = exact.astype(np.int64)
    whole[np.argsort(whole - exact, kind="stable")[: jobs - whole.sum()]] += 1
    return whole
