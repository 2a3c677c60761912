"""One member's global reputation: today, and over time for charts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reputation.models import Method
from reputation.scoring.classic import trajectory
from reputation.stored import classic, interactions, packing, tables
from reputation.stored.reading import read_scores

# The classic curve covers this many of the latest jobs, after a run-up that makes older ones negligible.
SHOWN_JOBS, RUN_UP = 500, 700
MOST_POINTS = 120


class History(NamedTuple):
    """Oldest first. Both lists are empty for a member with no jobs."""

    times: list[int]  # seconds since the epoch
    values: list[float]


@dataclass(frozen=True)
class CurrentReputation:
    member_id: int
    method: str
    value: float
    spread: float
    interactions: int = 0
    signed_ratio: float | None = None  # classic V/S, which tells apart those whose reputation is 0
    discounts: Sequence[str] = ()
    summary: bytes = b""

    def history(self) -> History:
        return _classic(self.member_id) if self.method == Method.CLASSIC else _guarded(self.summary)


def current_reputation(member_id: int, method: str) -> CurrentReputation:
    columns = "value", "spread", "interactions", "signed_ratio", "discounts", "summary"
    _, found = tables.read_columns(method, np.array([member_id]), *columns)
    for value, spread, count, ratio, discounts, summary in zip(*found, strict=True):
        return CurrentReputation(
            member_id, method, value, spread, count, ratio, discounts.splitlines(), summary
        )
    start = read_scores(method, [member_id], [])
    return CurrentReputation(member_id, method, float(start.global_value[0]), float(start.global_spread[0]))


def _classic(member_id: int) -> History:
    most = SHOWN_JOBS + RUN_UP
    sides = interactions.latest_sides(member_id, most)
    values = trajectory(sides.hours, sides.quality, classic.parameters())
    first = RUN_UP if len(values) == most else 0
    shown = np.linspace(len(values) - 1, first, min(len(values), MOST_POINTS)).round().astype(int)[::-1]
    return History(sides.finished[shown].tolist(), values[shown].tolist())


def _guarded(summary: bytes) -> History:
    points = np.frombuffer(summary, packing.GUARDED_SUMMARY)
    points = points[~np.isnan(points["value"])]
    return History(points["time"].tolist(), points["value"].tolist())
