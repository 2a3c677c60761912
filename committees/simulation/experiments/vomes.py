"""Section 4 of the VOMES paper: how reputation settles, and the errors of verification and of reviews."""

from collections.abc import Iterator

import numpy as np

from committees.fuzzy.aggregation import UNDECIDED, UNRELIABLE
from committees.simulation.experiments.kit.committee import METHODS, scores_in, verdicts_from
from committees.simulation.experiments.kit.studies import Setup, Study
from committees.simulation.experiments.kit.worlds import Errors, World
from reputation.scoring import classic
from reputation.scoring.evidence import Floats, Integers, Scores

# The paper's colluders fake no job. They only start from a better global reputation.
COLLUDERS_START = classic.Parameters(initial_v=9, initial_s=20)
TRACKED_JOBS = 1000
REVIEWS, JOBS_BETWEEN_REVIEWS = 10, 50


def run(setup: Setup) -> Iterator[Study]:
    yield from _settling(setup)
    yield _verification(setup)
    yield _reviews(setup)
    yield _committee_size(setup)


def _settling(setup: Setup) -> Iterator[Study]:
    study = Study("by-true-reputation", "One member's reputation against their true one", "true reputation")
    for true in setup.pick(full=[0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1], quick=[0.3, 0.7, 0.9]):
        _track(study, true, setup, true=true, malicious=0.05)
    yield study
    study = Study("by-malicious-share", "A true reputation of 0.7 among malicious members", "malicious share")
    for share in setup.pick(full=[0, 0.1, 0.2, 0.3, 0.4, 0.5], quick=[0, 0.5]):
        _track(study, share, setup, true=0.7, malicious=share)
    yield study


def _track(study: Study, x: float, setup: Setup, *, true: float, malicious: float) -> None:
    """Add a reputation's stable value, spread and rise time in jobs to a study.

    The first two come from the second half of each run.
    """
    runs = np.array(
        [_course(setup.rng(each), true, malicious) for each in range(setup.pick(full=100, quick=20))]
    )
    settled = runs[:, TRACKED_JOBS // 2 :]
    stable, start = settled.mean(), np.sqrt(classic.PAPER.initial_v / classic.PAPER.initial_s)
    has_risen = (runs - stable) * np.sign(stable - start) >= 0
    rise = np.where(has_risen.any(axis=1), has_risen.argmax(axis=1) + 1, TRACKED_JOBS)
    study.add("classic", x, rise_time=rise.mean(), stable_value=stable, spread=settled.std())


def _course(rng: np.random.Generator, true: float, malicious: float) -> Floats:
    world = World(rng, size=101, founders=1, cheats=round(100 * malicious))
    reputations = rng.uniform(0.6, 0.75, 101)
    reputations[0], reputations[world.cheats] = true, rng.uniform(0.2, 0.3, len(world.cheats))
    # As in the paper's two patterns, late is twice as likely as failed, and in time less failed is true.
    failed = (1 - reputations) / 4
    world.patterns = np.column_stack([1 - 3 * failed, 2 * failed, failed])
    world.run(np.zeros(TRACKED_JOBS, dtype=np.int64), rng.choice(world.applicants, TRACKED_JOBS))
    return classic.trajectory(np.ones(TRACKED_JOBS), world.jobs.quality)


def _verification(setup: Setup) -> Study:
    study = Study("verification", "Verification against the share of malicious members", "malicious share")
    for share in setup.pick(full=[0.05, 0.1, 0.2, 0.3, 0.4], quick=[0.2]):
        worlds = _worlds(setup, cheats=round(1000 * share))
        for series, method, collude in (
            ("classic, independent", "classic", False),
            ("classic, collusive", "classic", True),
            ("guarded", "guarded", False),
        ):
            found = (
                verdicts_from(_scores(each, method, each.applicants, collude), method) for each in worlds
            )
            study.add_mean(series, share, map(World.errors, worlds, found))
    return study


def _committee_size(setup: Setup) -> Study:
    study = Study("committee-size", "Verification against the size of the committee", "representatives")
    worlds = _worlds(setup, founders=800, cheats=50, representatives=40)
    for method in METHODS:
        scores = [_scores(world, method, world.applicants, collude=True) for world in worlds]
        for seats in setup.pick(full=[1, 2, 5, 10, 20, 40], quick=[1, 10]):
            found = (verdicts_from(each, method, seats) for each in scores)
            study.add_mean(method, seats, map(World.errors, worlds, found))
    return study


def _reviews(setup: Setup) -> Study:
    study = Study("reviews", "A VO of 200 after ten reviews", "colluders in the VO")
    for colluders in setup.pick(full=[10, 20, 30, 40, 50, 75], quick=[50]):
        for method in METHODS:
            repeats = range(setup.pick(full=5, quick=1))
            study.add_mean(method, colluders, (_reviewed(setup.rng(n), method, colluders) for n in repeats))
    return study


def _reviewed(rng: np.random.Generator, method: str, colluders: int) -> Errors:
    """Play rounds of reviews that expel the unreliable, and measure each member's last verdict."""
    world = World(rng, size=200, founders=10, cheats=colluders)
    verdicts = np.full(len(world.applicants), UNDECIDED, dtype="U10")
    for review in range(REVIEWS):
        remains = verdicts != UNRELIABLE
        in_vo = np.concatenate([world.founders, world.applicants[remains]])
        world.mingle(JOBS_BETWEEN_REVIEWS, in_vo, days=(30 * review, 30 * (review + 1)))
        scores = _scores(world, method, world.applicants[remains], collude=True, in_vo=in_vo)
        verdicts[remains] = verdicts_from(scores, method)
    return world.errors(verdicts)


def _worlds(setup: Setup, **shape: int) -> list[World]:
    worlds = [World(setup.rng(repeat), **shape) for repeat in range(setup.pick(full=5, quick=1))]
    for world in worlds:
        world.mingle(100)
    return worlds


def _scores(
    world: World, method: str, subjects: Integers, collude: bool, in_vo: Integers | None = None
) -> Scores:
    """Score the subjects, letting colluders raise the classic starting value. Guarded has none to raise."""
    scores = scores_in(world, method, subjects, in_vo)
    if collude and method == "classic":
        cheats = np.isin(subjects, world.cheats)
        raised = classic.score(world.jobs, subjects[cheats], subjects[:0], COLLUDERS_START)
        scores.global_value[cheats] = raised.global_value
    return scores
