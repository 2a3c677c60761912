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
CARELESS = (0.4, 0.2, 0.4)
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
        for each in range(habit.jobs_a_week):
            quality = int(rng.choice([IN_TIME, LATE, FAILED], p=habit.pattern))
            requested = int(rng.choice([1, 2, 4, 8])) * HOUR
            actual = int(requested * (1.1 if quality == LATE else rng.uniform(0.2, 0.9)))
            finished = start + week * WEEK + int(rng.uniform(0, WEEK))
            yield Job(
                habit.site, f"{number}.{each}", finished, habit.login, habit.site, requested, actual, quality
            )
