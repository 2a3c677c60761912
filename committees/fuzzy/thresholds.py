"""A representative who judges by thresholds: from reputation to (reliable, indeterminate, unreliable)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reputation.scoring.evidence import Floats, Scores
from vomes.errors import Refusal


@dataclass(frozen=True)
class Stance:
    """How much a representative's own experience counts (alpha), and where they draw the three lines."""

    alpha: float
    unr: float
    ind: float
    rel: float

    def __post_init__(self) -> None:
        for field, label in ("alpha", "α"), ("unr", "Unr"), ("ind", "Ind"), ("rel", "Rel"):
            if not 0 <= getattr(self, field) <= 1:  # also true of NaN
                raise Refusal(f"{label} must be a number from 0 to 1.", field=field)
        if self.unr >= self.ind:
            raise Refusal(f"Unr ({self.unr:g}) must be below Ind ({self.ind:g}).", field="unr")
        if self.ind >= self.rel:
            raise Refusal(f"Ind ({self.ind:g}) must be below Rel ({self.rel:g}).", field="ind")


DEFAULT_STANCES = {
    "classic": Stance(alpha=0.4, unr=0.60, ind=0.67, rel=0.75),
    "guarded": Stance(alpha=0.4, unr=0.60, ind=0.67, rel=0.75),
}

# Under this many jobs a case is undecided, unless a policy says otherwise.
LEAST_INTERACTIONS = 10

# The gap between the thresholds already allows for this much spread. Only the rest is held against a verdict.
ORDINARY_SPREAD = 0.121
# The margin is this many times that rest.
MARGIN_FACTOR = 1.5


def memberships(values: ArrayLike, stance: Stance, margin: ArrayLike = 0.0) -> Floats:
    """Return degrees of shape (..., 3) that sum to 1. NaN gives a row of NaN, which abstains.

    With a margin of doubt, a member is only as reliable as its lower end and only as unreliable as its
    upper end. The rest is indeterminate, which without doubt is the triangle Unr-Ind-Rel.
    """
    centre = np.asarray(values, dtype=np.float64)
    return _degrees(centre - np.asarray(margin), centre + np.asarray(margin), stance)


def judge(scores: Scores, stances: Sequence[Stance]) -> tuple[Floats, Floats]:
    """Return each representative's combined reputation Cr (n, p) of the subjects and degrees (n, p, 3)."""
    alpha = np.array([stance.alpha for stance in stances])
    combined = alpha * scores.local_value + (1 - alpha) * scores.global_value[:, None]
    margin = margin_of(alpha * scores.local_spread + (1 - alpha) * scores.global_spread[:, None])
    upside = scores.upside[:, None] * np.where(scores.overridden, 1 - alpha, 1)
    low, high = combined - margin, combined + margin + upside
    rows = np.empty((*combined.shape, 3))
    for stance in set(stances):
        holders = [column for column, held in enumerate(stances) if held == stance]
        rows[:, holders] = _degrees(low[:, holders], high[:, holders], stance)
    return combined, rows


def margin_of(spread: Floats) -> Floats:
    """Return how far a reputation must clear a threshold, given its standard error."""
    return MARGIN_FACTOR * np.maximum(spread - ORDINARY_SPREAD, 0)


def _degrees(low: Floats, high: Floats, stance: Stance) -> Floats:
    from skfuzzy import trapmf  # takes half a second, which commands that never judge should not pay

    reliable = trapmf(np.clip(low, 0, 1).ravel(), [stance.ind, stance.rel, 2, 2])
    unreliable = trapmf(np.clip(high, 0, 1).ravel(), [-1, -1, stance.unr, stance.ind])
    degrees = np.stack([reliable, 1 - reliable - unreliable, unreliable], axis=-1)
    degrees[np.isnan(low).ravel()] = np.nan  # trapmf would answer 1
    return degrees.reshape(*np.shape(low), 3)
