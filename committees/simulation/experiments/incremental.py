"""How many jobs it takes to notice a change in a resource (Brinkløv and Sharp, tables 2 to 6)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from committees.fuzzy.aggregation import combine, decide
from committees.simulation.experiments.kit.studies import Setup, Study
from committees.simulation.experiments.kit.worlds import World
from reputation.scoring.classic import sides_of
from reputation.scoring.evidence import HOUR, LATE
from reputation.scoring.experience import agreement, job_experience, limited
from reputation.scoring.incremental import Ledger, Model, poll
from reputation.scoring.mamdani import degrees
from reputation.scoring.ratings import Rating

# Widths of the Laplace distribution from which a job of 100 time units strays.
GOOD, BAD = 2.0, 20.0
OSCILLATING = (BAD, GOOD, BAD, GOOD)
# A change is noticed when a value passes this, on the side of the new behaviour.
NOTICED = 0.5
# A user who has not noticed after this many jobs of their own is counted as never noticing.
PATIENCE = 300
PARTS = ("trust", "direct", "reputation")

MODELS = {
    "linear-discrete": Model("discrete", "linear"),
    "mamdani-discrete": Model("discrete", "mamdani"),
    "linear-beta": Model("beta", "linear"),
    "mamdani-beta": Model("beta", "mamdani"),
    "mamdani-discrete-original-rules": Model("discrete", "mamdani", amended_rules=False),
}


@dataclass(frozen=True)
class Scenario:
    """One resource goes through `phases`. The paper's 15,000 time units give each user about 37 jobs."""

    phases: Sequence[float]
    users: int = 4
    jobs_each: int = 37


class Hearsay(Ledger):
    """A ledger whose raters are slightly off, as the paper's well-behaved ones are."""

    def __init__(self, model: Model, rng: np.random.Generator) -> None:
        super().__init__(model)
        self.rng = rng

    def ratings(self, listener: int | None, most: int, trust_in_raters: Mapping[int, float]) -> list[Rating]:
        return [
            Rating(limited(value + self.rng.laplace(0, GOOD) / 100), rater_trust)
            for value, rater_trust in super().ratings(listener, most, trust_in_raters)
        ]


def run(setup: Setup) -> Iterator[Study]:
    for name, title, phases in (
        ("bad-from-the-start", "Jobs until a bad resource is distrusted", (BAD,)),
        ("good-to-bad", "Jobs until a turn from good to bad is noticed", (GOOD, BAD)),
        ("oscillating", "Jobs until a second recovery is noticed", OSCILLATING),
    ):
        study = Study(name, title, "method")
        for label, model in MODELS.items():
            study.add("vomes", label, **_measure(setup, model, Scenario(phases)))
        yield study
    yield _by_forgetting(setup)
    yield _by_size(setup)
    yield _as_judge(setup)


def _by_forgetting(setup: Setup) -> Study:
    study = Study("by-forgetting", "Jobs until a recovery is noticed, by forgetting factor", "forgetting")
    for label in ("linear-beta", "mamdani-beta"):
        for forgetting in setup.pick(full=[0.0, 0.4, 0.9, 0.99, 1.0], quick=[0.4, 0.99]):
            model = replace(MODELS[label], forgetting=forgetting)
            study.add(label, forgetting, **_measure(setup, model, Scenario(OSCILLATING)))
    return study


def _by_size(setup: Setup) -> Study:
    study = Study("by-size", "Jobs until a recovery is noticed, by number of users", "users")
    for users in setup.pick(full=[4, 25, 100, 500, 1000], quick=[4, 25]):
        scenario = Scenario(OSCILLATING, users, jobs_each=5)
        study.add("mamdani-beta", users, **_measure(setup, MODELS["mamdani-beta"], scenario))
    return study


def _as_judge(setup: Setup) -> Study:
    """Measure a committee that judges by incremental trust where partners seldom meet twice."""
    study = Study("as-judge", "Errors of a committee that judges by incremental trust", "method")
    size = setup.pick(full=1000, quick=100)
    worlds = [
        World(setup.rng(repeat), size, size // 5, size // 5) for repeat in range(setup.pick(full=5, quick=1))
    ]
    for world in worlds:
        world.mingle(100)
    for label, model in MODELS.items():
        if model.amended_rules:
            study.add_mean("vomes", label, (world.errors(_verdicts(world, model)) for world in worlds))
    return study


def _verdicts(world: World, model: Model) -> NDArray[np.str_]:
    sides = sides_of(world.jobs)
    # A job in time uses half of its request, and a late one a fifth more than it.
    felt = job_experience(HOUR, np.where(sides.quality == LATE, 1.2, 0.5) * HOUR, sides.quality)
    histories: list[list[tuple[int, float]]] = [[] for _ in world.members]
    for subject, partner, experience in zip(
        sides.subject.tolist(), sides.partner.tolist(), felt.tolist(), strict=True
    ):
        histories[subject].append((partner, experience))
    committee = [(member, histories[member]) for member in world.representatives.tolist()]
    opinions = poll(model, (histories[member] for member in world.applicants), committee)
    rows = np.array([[degrees(opinion.trust) for opinion in row] for row in opinions])
    return decide(combine(rows, np.ones(len(committee))))


def _measure(setup: Setup, model: Model, scenario: Scenario) -> dict[str, float]:
    """Return for each part of trust the share of users who notice, and the mean number of jobs they need."""
    repeats = setup.pick(full=20, quick=3)
    runs = [_jobs_to_notice(setup.rng(repeat), model, scenario) for repeat in range(repeats)]
    measures = {}
    for part in PARTS:
        needed = [jobs for found in runs for jobs in found[part].values()]
        measures[f"{part}_noticed"] = len(needed) / (repeats * scenario.users)
        if needed:
            measures[f"{part}_jobs"] = float(np.mean(needed))
    return measures


def _jobs_to_notice(rng: np.random.Generator, model: Model, scenario: Scenario) -> dict[str, dict[int, int]]:
    """Return for each part of trust how many jobs each user took to notice the last phase, if they did."""
    ledger = Hearsay(model, rng)
    *earlier, last = scenario.phases
    for width in earlier:
        for user, experience in _jobs(rng, width, scenario.users, scenario.jobs_each):
            ledger.record(user, experience)
    side, counts = (1 if last == GOOD else -1), [0] * scenario.users
    found: dict[str, dict[int, int]] = {part: {} for part in PARTS}
    for user, experience in _jobs(rng, last, scenario.users, PATIENCE):
        opinion = ledger.record(user, experience)
        counts[user] += 1
        for part in PARTS:
            if side * (getattr(opinion, part) or 0) > NOTICED:
                found[part].setdefault(user, counts[user])
        if all(len(noticed) == scenario.users for noticed in found.values()):
            break
    return found


def _jobs(rng: np.random.Generator, width: float, users: int, each: int) -> Iterator[tuple[int, float]]:
    experiences = agreement(100, 100 + rng.laplace(0, width, users * each))
    return zip(rng.integers(users, size=users * each).tolist(), experiences.tolist(), strict=True)
