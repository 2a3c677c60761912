"""Fuzzy k-nearest-neighbour judgment, after Wang and Cao, "Committee-based Member Verification".

A member is a point: their in-time, late and failed jobs. A representative judges a new point by the
points in its learning table that lie nearest.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from vomes.errors import Refusal

Floats = NDArray[np.float64]

MOST_NEIGHBOURS = 25
LARGEST_FUZZIFIER = 10.0
# In shares. Without a limit, a table of nothing but good members would vouch for any record at all.
REACH = 0.15
# Distances are rounded, so that two rows equally far away tie whatever the floating-point error.
DECIMALS = 12
POINTS_AT_ONCE = 1000


@dataclass(frozen=True)
class Neighbourhood:
    """The degrees given to one point, and the table rows behind them, nearest first."""

    degrees: Floats
    rows: NDArray[np.intp]
    distances: Floats
    weights: Floats


@dataclass(frozen=True)
class Classifier:
    """A learning table of m `points` with their `degrees`, both (m, 3), and the paper's k and b."""

    points: Floats
    degrees: Floats
    neighbours: int = 3
    fuzzifier: float = 2.0
    reach: float = np.inf

    def __post_init__(self) -> None:
        if not 1 <= self.neighbours <= MOST_NEIGHBOURS:
            raise Refusal(f"k must be from 1 to {MOST_NEIGHBOURS}.", field="neighbours")
        if not 1 < self.fuzzifier <= LARGEST_FUZZIFIER:
            raise Refusal(f"b must be above 1 and at most {LARGEST_FUZZIFIER:g}.", field="fuzzifier")

    def classify(self, points: Floats) -> Floats:
        """Return degrees (n, 3) for each point. They are NaN, which abstains, if no row is within reach."""
        return np.concatenate([self._mean(weights) for _, weights in self._blocks(points)])

    def explain(self, points: Floats) -> Iterator[Neighbourhood]:
        """Yield the same degrees as `classify`, a point at a time, with the rows that carried weight."""
        for distances, weights in self._blocks(points):
            for degrees, distance, weight in zip(self._mean(weights), distances, weights, strict=True):
                rows = np.flatnonzero(weight)
                rows = rows[np.argsort(distance[rows], kind="stable")]
                yield Neighbourhood(degrees, rows, distance[rows], weight[rows])

    def _blocks(self, points: Floats) -> Iterator[tuple[Floats, Floats]]:
        for start in range(0, max(len(points), 1), POINTS_AT_ONCE):
            block = points[start : start + POINTS_AT_ONCE]
            distances = np.linalg.norm(block[:, None] - self.points, axis=2).round(DECIMALS)
            yield distances, self._weights(distances)

    def _weights(self, distances: Floats) -> Floats:
        """Weight the nearest rows. All that tie with the k-th count, so their order never matters."""
        if not distances.size:
            return distances
        last = min(self.neighbours, distances.shape[1]) - 1
        kth = np.partition(distances, last, axis=1)[:, [last]]
        nearest = distances.min(axis=1, keepdims=True)
        # Relative to the nearest row, 1/d^p cannot overflow, and rows at distance 0 take all the weight.
        closeness = np.divide(nearest, distances, out=np.ones_like(distances), where=distances > 0)
        chosen = distances <= np.minimum(kth, self.reach)
        weights = np.where(chosen, closeness ** (2 / (self.fuzzifier - 1)), 0.0)
        total = weights.sum(axis=1, keepdims=True)
        np.divide(weights, total, out=weights, where=total > 0)
        return weights

    def _mean(self, weights: Floats) -> Floats:
        return np.where(weights.any(axis=1, keepdims=True), weights @ self.degrees, np.nan)


def shares(counts: ArrayLike) -> Floats:
    """Turn counts (n, 3) into shares of each member's jobs. One with no jobs is out of every row's reach."""
    jobs = np.asarray(counts, dtype=np.float64).reshape(-1, 3)
    parts: Floats = jobs / np.maximum(jobs.sum(axis=1, keepdims=True), 1)
    return parts
