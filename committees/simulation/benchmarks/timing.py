import resource
import sys
import time
from collections.abc import Callable
from statistics import median
from typing import NamedTuple


class Result(NamedTuple):
    measure: str
    seconds: float | None
    floor: float | None = None
    peak_mb: float | None = None
    differing: float | None = None  # the share of verdicts that a full recompute turns


def seconds_of(work: Callable[[], object], repeats: int = 1) -> float:
    """The median of some runs."""

    def once() -> float:
        began = time.perf_counter()
        work()
        return time.perf_counter() - began

    return median(once() for _ in range(repeats))


def peak_mb() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
