"""Ways to fold weighted feedback into a score. Each also knows how far further records could move it."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import Protocol

SLOW = 0.95
FAST = 0.75
BAD_RUN = 3


class Aggregate(Protocol):
    def add(self, feedback: float, weight: float) -> None: ...

    @property
    def score(self) -> float: ...

    def outlook(self, heaviest: float) -> Iterator[tuple[float, float]]:
        """The worst and best score after 1, 2, 3... more records that weigh `heaviest` at most."""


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
        self.score = _blend(self.score, feedback, FAST if self.bad_run >= BAD_RUN else SLOW)

    def outlook(self, heaviest: float) -> Iterator[tuple[float, float]]:
        worst, best = Ewma(self.minimum, self.score, self.bad_run), self.score
        while True:
            worst.add(-1, heaviest)
            # A very low score climbs faster on feedback just under the minimum than on +1.
            best = max(_blend(best, 1, SLOW), _blend(best, self.minimum, FAST))
            yield worst.score, best


def _blend(score: float, feedback: float, memory: float) -> float:
    return (1 - memory) * feedback + memory * score
