"""A simulated grid whose members' true natures are known, and the error rates of verdicts about them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from committees.fuzzy.aggregation import RELIABLE, UNDECIDED, UNRELIABLE
from reputation.scoring.evidence import DAY, FAILED, HOUR, IN_TIME, LATE, Floats, Integers, Jobs

Pattern = tuple[float, float, float]  # the chances of in time, late and failed

HONEST: Pattern = (0.9, 0.067, 0.033)
MALICIOUS: Pattern = (0.7, 0.2, 0.1)


class Errors(NamedTuple):
    pe: float  # the share of cheats found reliable
    ne: float  # the share of honest applicants found unreliable
    undecided: float


class World:
    """A simulated grid. Its members are numbered: first the founders, then honest applicants, then cheats."""

    def __init__(
        self,
        rng: np.random.Generator,
        size: int = 1000,
        founders: int = 200,
        cheats: int = 200,
        representatives: int = 10,
    ) -> None:
        self.rng = rng
        self.members = np.arange(size)
        self.founders, self.honest, self.cheats = np.split(self.members, [founders, size - cheats])
        self.representatives = self.founders[:representatives]
        self.patterns = np.tile(HONEST, (size, 1))
        self.patterns[self.cheats] = MALICIOUS
        self._batches: list[Jobs] = []

    @property
    def jobs(self) -> Jobs:
        return Jobs.joined(self._batches)

    @property
    def applicants(self) -> Integers:
        return np.concatenate([self.honest, self.cheats])

    def behaviour(self, members: Integers) -> Integers:
        """Draw how well each of these members does their part of one job."""
        luck = self.rng.random(members.shape)
        in_time, failed = self.patterns[members, 0], self.patterns[members, 2]
        return np.select([luck < in_time, luck < 1 - failed], [IN_TIME, LATE], FAILED)

    def run(
        self,
        users: Integers,
        providers: Integers,
        *,
        days: tuple[float | Floats, float | Floats] = (0, 90),
        hours: ArrayLike = 1.0,
        quality: int | None = None,
    ) -> None:
        """Add a job for each user, as good as the worse of its two parties unless `quality` stages it."""
        count = len(users)
        earned = np.minimum(self.behaviour(users), self.behaviour(providers))
        self._batches.append(
            Jobs(
                user=users,
                provider=providers,
                finished=(self.rng.uniform(*days, count) * DAY).astype(np.int64),
                requested=np.ones(count) * np.asarray(hours) * HOUR,
                quality=earned if quality is None else np.full(count, quality),
                provider_fault=np.zeros(count, dtype=bool),
            )
        )

    def mingle(
        self,
        each: float,
        among: Integers | None = None,
        *,
        days: tuple[float, float] = (0, 90),
        hours: float = 1.0,
        quality: int | None = None,
    ) -> None:
        """Add jobs between partners drawn at random, so that a member takes part in about `each` of them."""
        group = self.members if among is None else among
        first = self.rng.integers(len(group), size=round(len(group) * each / 2))
        second = self.rng.integers(len(group) - 1, size=len(first))
        second += second >= first
        self.run(group[first], group[second], days=days, hours=hours, quality=quality)

    def errors(self, verdicts: NDArray[np.str_]) -> Errors:
        """Return the error rates of verdicts on `applicants`, given in that order."""
        on_honest, on_cheats = np.split(verdicts, [len(self.honest)])
        return Errors(
            pe=np.count_nonzero(on_cheats == RELIABLE) / max(len(on_cheats), 1),
            ne=np.count_nonzero(on_honest == UNRELIABLE) / max(len(on_honest), 1),
            undecided=float(np.mean(verdicts == UNDECIDED)),
        )
