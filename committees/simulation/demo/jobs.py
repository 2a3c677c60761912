"""Twelve weeks of simulated jobs."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reputation.formats.outcomes import Job
from reputation.scoring.evidence import DAY, FAILED, HOUR, IN_TIME, LATE

WEEKS = 12
WEEK = 7 * DAY

# The chances of a job being in time, late and failed.
Pattern = tuple[float, float, float]
CAREFUL = (0.95, 0.03, 0.02)
ORDINARY = (0.9, 0.067, 0.033)
PATCHY = (0.76, 0.13, 0.11)
CARELESS = (0.25, 0.2, 0.55)
BROKEN = (0.1, 0.1, 0.8)
FLAWLESS = (1.0, 0.0, 0.0)

SITES = ("aurora", "borealis", "cirrus", "delta")
BROKEN_SITE = "ember"
SHAM_SITE = "quickgrid"


@dataclass(frozen=True)
class Habit:
    """How one login uses one site, from a week on and before another."""

    login: str
    site: str
    pattern: Pattern
    jobs_a_week: int = 4
    weeks: range = range(WEEKS)


def jobs_of_week(habits: list[Habit], week: int, start: int, rng: np.random.Generator) -> Iterator[Job]:
    for number, habit in enumerate(habits):
        if week not in habit.weeks:
            continue
        count = habit.jobs_a_week
        quality = rng.choice([IN_TIME, LATE, FAILED], count, p=habit.pattern)
        requested = HOUR * 2 ** rng.integers(4, size=count)
        actual = requested * np.where(quality == LATE, 1.1, rng.uniform(0.2, 0.9, count))
        finished = start + week * WEEK + rng.integers(WEEK, size=count)
        columns = np.stack([finished, requested, actual, quality], axis=1).astype(int)
        for each, (at, *outcome) in enumerate(columns.tolist()):
            yield Job(
                habit.site, str(100_000 * week + 100 * number + each), at, habit.login, habit.site, *outcome
            )
