"""A member's global reputation over time, for charts."""

from typing import NamedTuple

import numpy as np

from reputation.models import Method
from reputation.scores import classic, interactions, packing, tables
from reputation.scoring.classic import trajectory

# The classic curve covers this many of the latest jobs, after a run-up that makes older ones negligible.
SHOWN_JOBS, RUN_UP = 500, 700
MOST_POINTS = 120


class History(NamedTuple):
    """Oldest first. Both lists are empty for a member with no jobs."""

    times: list[int]  # seconds since the epoch
    values: list[float]


def history(member_id: int, method: str) -> History:
    return _classic(member_id) if Method(method) == Method.CLASSIC else _guarded(member_id)


def _classic(member_id: int) -> History:
    most = SHOWN_JOBS + RUN_UP
    sides = interactions.latest_sides(member_id, most)
    values = trajectory(sides.hours, sides.quality, classic.parameters())
    first = RUN_UP if len(values) == most else 0
    shown = np.linspace(len(values) - 1, first, min(len(values), MOST_POINTS)).round().astype(int)[::-1]
    return History(sides.finished[shown].tolist(), values[shown].tolist())


def _guarded(member_id: int) -> History:
    _, (summaries,) = tables.read_columns(Method.GUARDED.value, np.array([member_id]), "summary")
    points = np.frombuffer(b"".join(summaries), packing.GUARDED_SUMMARY)
    points = points[~np.isnan(points["value"])]
    return History(points["time"].tolist(), points["value"].tolist())
