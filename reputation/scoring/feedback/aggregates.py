"""Ways to fold weighted feedback into a score. Each also knows how far further records could move it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, repeat
from typing import Protocol

SLOW = 0.95
FAST = 0.75
BAD_RUN = 3


class Aggregate(Protocol):
    def add(self, feedback: float, weight: float) -> None: ...

    @property
    def score(self) -> float: ...

    def outlook(self, heaviest: float) -> Iterator[tuple[float, float]]:
        """Give the worst and best score after 1, 2, 3... more records that weigh at most `heaviest`."""


@dataclass
class Sum:
    score: float = 0.0

    def add(self, feedback: float, weight: float) -> None:
        self.score += feedback * weight

    def outlook(self, heaviest: float) -> Iterator[tuple[float, float]]:
        for records in count(1):
            yield self.score - records * heaviest, self.score + records * heaviest


@dataclass
class Mean:
    total: float = 0.0
    weight: float = 0.0

    def add(self, feedback: float, weight: float) -> None:
        self.total += feedback * weight
        self.weight += weight

    @property
    def score(self) -> float:
        return self.total / self.weight if self.weight else 0.0

    def outlook(self, heaviest: float) -> Iterator[tuple[float, float]]:
        for records in count(1):
            added = records * heaviest
            yield (self.total - added) / (self.weight + added), (self.total + added) / (self.weight + added)


@dataclass
class Ewma:
    """A moving average that rises slowly, and follows fast after three values in a row under `minimum`."""

    minimum: float
    score: float = 0.0
    bad_run: int = 0

    def add(self, feedback: float, weight: float) -> None:
        self.bad_run = self.bad_run + 1 if feedback < self.minimum else 0
        memory = FAST if self.bad_run >= BAD_RUN else SLOW
        self.score = (1 - memory) * feedback + memory * self.score

    def outlook(self, heaviest: float) -> Iterator[tuple[float, float]]:
        """Give no bounds, since a backdated record can break a run of bad values, or make one."""
        return repeat((-math.inf, math.inf))
