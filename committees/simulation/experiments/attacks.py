"""Both methods against cheats who stage jobs, smear others, or turn bad after admission."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from committees.fuzzy.aggregation import UNRELIABLE
from committees.simulation.experiments.kit.committee import METHODS, errors_in, scores_in, verdicts_from
from committees.simulation.experiments.kit.studies import Setup, Study
from committees.simulation.experiments.kit.worlds import MALICIOUS, Pattern, World
from reputation.scoring.evidence import FAILED, IN_TIME

Builder = Callable[[np.random.Generator, int], World]

TURNS: dict[str, Pattern] = {"a tenth fail, a fifth late": MALICIOUS, "half fail": (0.45, 0.05, 0.5)}
TURNCOATS, JOBS_A_REVIEW, MOST_JOBS = 20, 10, 200
DAYS_A_JOB = 0.9


def run(setup: Setup) -> Iterator[Study]:
    studies: list[tuple[str, str, str, Builder, Sequence[int]]] = [
        ("ring-size", "Rings that stage successes", "cheats in a ring", _by("ring"), [2, 5, 10, 25, 50]),
        ("staged-jobs", "Rings of fifty", "staged jobs each", _by("staged", ring=50), [5, 10, 30, 200]),
        ("cheats", "Rings of ten", "cheats in 1,000", _by("cheats"), [50, 100, 200, 300]),
        ("founders", "Rings of ten and a small VO", "founders", _by("founders"), [10, 20, 50]),
        ("few-jobs", "Rings of ten and thin records", "real jobs each", _by("each"), [15, 25, 50]),
        (
            "smear",
            "Cheats fail jobs with 100 honest members",
            "staged failures each",
            smeared,
            [5, 10, 30, 100],
        ),
        ("insiders", "Cheats helped by members of the VO", "staged jobs each", helped, [10, 30, 100]),
        ("few-helped", "Fifty members stage 100 jobs for each", "cheats", _few_helped, [10, 50, 100]),
    ]
    for name, title, variable, build, values in studies:
        study = Study(name, title, variable)
        for value in setup.pick(full=values, quick=values[1:2]):
            worlds = [build(setup.rng(repeat), value) for repeat in range(setup.pick(full=5, quick=1))]
            for method in METHODS:
                study.add_mean(method, value, (errors_in(world, method) for world in worlds))
        yield study
    yield _turning_bad(setup)


def ringed(
    rng: np.random.Generator,
    ring: int = 10,
    staged: int = 200,
    cheats: int = 200,
    founders: int = 200,
    each: int = 100,
) -> World:
    world = World(rng, founders=founders, cheats=cheats)
    world.mingle(each)
    for members in np.split(world.cheats, cheats // ring):
        world.mingle(staged, members, quality=IN_TIME)
    return world


def smeared(rng: np.random.Generator, failures: int) -> World:
    """Build a world in which cheats report failures against its only 100 honest applicants."""
    world = ringed(rng, staged=0)
    world.honest = world.honest[:100]
    victims = np.repeat(world.honest, failures)
    world.run(victims, rng.choice(world.cheats, len(victims)), quality=FAILED)
    return world


def helped(rng: np.random.Generator, staged: int, cheats: int = 200) -> World:
    """Build a world in which fifty members, who do their own jobs well, stage successes for the cheats."""
    world = ringed(rng, staged=0, cheats=cheats)
    users = np.repeat(world.cheats, staged)
    world.run(users, rng.choice(world.founders[-50:], len(users)), quality=IN_TIME)
    return world


def _few_helped(rng: np.random.Generator, cheats: int) -> World:
    return helped(rng, 100, cheats)


def _by(argument: str, **fixed: int) -> Builder:
    return lambda rng, value: ringed(rng, **fixed, **{argument: value})


def _turning_bad(setup: Setup) -> Study:
    study = Study("turning-bad", "Jobs until a review catches a member who turns bad", "new behaviour")
    for turn, pattern in list(TURNS.items())[setup.pick(full=0, quick=1) :]:
        for method in METHODS:
            repeats = range(setup.pick(full=5, quick=1))
            jobs = np.concatenate([_jobs_to_catch(setup.rng(n), method, pattern) for n in repeats])
            median, nine_in_ten = np.quantile(jobs, [0.5, 0.9])
            study.add(method, turn, median_jobs=median, jobs_for_nine_in_ten=nine_in_ten)
    return study


def _jobs_to_catch(rng: np.random.Generator, method: str, pattern: Pattern) -> list[int]:
    """Return how many jobs it takes to catch each member who turns bad after 100 good ones.

    There is a review every ten jobs. `MOST_JOBS` stands for that many or more.
    """
    world = World(rng, size=400, cheats=0)
    world.mingle(100)
    turncoats = world.founders[-TURNCOATS:]
    world.patterns[turncoats] = pattern
    caught = np.full(TURNCOATS, MOST_JOBS)
    for jobs in range(JOBS_A_REVIEW, MOST_JOBS, JOBS_A_REVIEW):
        world.mingle(JOBS_A_REVIEW, days=(90 + DAYS_A_JOB * (jobs - JOBS_A_REVIEW), 90 + DAYS_A_JOB * jobs))
        found = verdicts_from(scores_in(world, method, turncoats), method) == UNRELIABLE
        caught[found] = np.minimum(caught[found], jobs)
        if caught.max() < MOST_JOBS:
            break
    return list(caught)
