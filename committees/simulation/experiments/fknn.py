"""Learning representatives: against eBay's sum on the paper's auction site, and on a simulated grid."""

from collections.abc import Iterator, Sequence

import numpy as np

from committees.fuzzy import aggregation, knn, thresholds
from committees.simulation.experiments.kit.studies import Setup, Study
from committees.simulation.experiments.kit.worlds import Errors, World
from committees.simulation.experiments.markets.auction import Auction
from reputation.scoring import classic
from reputation.scoring.evidence import IN_TIME, Floats

Table = tuple[Floats, Floats]  # members' counts of in-time, late and failed jobs, and their degrees


def run(setup: Setup) -> Iterator[Study]:
    yield from _on_the_auction_site(setup)
    yield from _on_a_ci(setup)


def _on_the_auction_site(setup: Setup) -> Iterator[Study]:
    study = Study("auction-by-time", "Auction site: errors as ratings accumulate", "months")
    for months in setup.pick(full=[0.1, 0.25, 0.5, 1, 1.5, 2], quick=[0.25, 2]):
        _compare(study, months, setup, months=months, cheats=10)
    yield study
    study = Study("auction-by-cheats", "Auction site: errors after a quarter of a month", "deceitful sellers")
    for cheats in setup.pick(full=[5, 10, 20, 30, 40, 50], quick=[30]):
        _compare(study, cheats, setup, months=0.25, cheats=cheats)
    yield study


def _compare(study: Study, x: float, setup: Setup, *, months: float, cheats: int) -> None:
    """Add the errors of fuzzy k-NN and of eBay's sum to a study.

    Representatives learn among one set of sellers and judge another, so none meets its own label.
    """
    rngs = [setup.rng(repeat) for repeat in range(setup.pick(full=10, quick=2))]
    trials = [(Auction(rng, months, cheats), Auction(rng, months, cheats)) for rng in rngs]
    study.add_mean("ebay", x, (new.ebay_errors() for _, new in trials))
    for series, taught in ("fknn, true labels", True), ("fknn, own ratings", False):
        errors = []
        for known, new in trials:
            tables = [known.table(buyer, taught=taught) for buyer in known.best_informed(5)]
            errors.append(new.errors(_committee(tables, new.counts.astype(np.float64))))
        study.add_mean(series, x, errors)


def _on_a_ci(setup: Setup) -> Iterator[Study]:
    repeats = range(setup.pick(full=5, quick=1))
    trials = [Trial(setup.rng(repeat)) for repeat in repeats]
    uneven = [Trial(setup.rng(repeat), uneven=True) for repeat in repeats]
    study = Study("ci-by-design", "Simulated grid: errors by features and labels", "design")
    for series, worlds in ("100 jobs each", trials), ("uneven activity", uneven):
        study.add_mean(series, "shares", (trial.errors(trial.judged) for trial in worlds))
        study.add_mean(series, "counts", (trial.errors(trial.judged, by_shares=False) for trial in worlds))
        study.add_mean(series, "own jobs only", (trial.errors(trial.experienced) for trial in worlds))
        study.add_mean(series, "thresholds", (trial.threshold_errors for trial in worlds))
    yield study
    study = Study("ci-by-k", "Simulated grid: errors against the number of neighbours", "k")
    for k in setup.pick(full=[1, 2, 3, 5, 7, 9], quick=[1, 9]):
        study.add_mean("fknn", k, (trial.errors(trial.judged, k=k) for trial in trials))
    yield study
    study = Study("ci-by-committee", "Simulated grid: errors against committee size", "representatives")
    for size in setup.pick(full=[1, 2, 4, 6, 8, 10], quick=[1, 6]):
        study.add_mean("fknn", size, (trial.errors(trial.judged[:size]) for trial in trials))
    yield study


class Trial:
    """One grid, and each representative's table. With `uneven`, a few members run most of the jobs."""

    def __init__(self, rng: np.random.Generator, *, uneven: bool = False) -> None:
        self.world = world = World(rng)
        if uneven:
            activity = rng.lognormal(sigma=1, size=len(world.members))
            users, providers = rng.choice(world.members, (2, 50_000), p=activity / activity.sum())
            world.run(users[users != providers], providers[users != providers])
        else:
            world.mingle(100)
        scores = classic.score(world.jobs, world.members, world.representatives)
        stances = [thresholds.DEFAULT_STANCES["classic"]] * len(world.representatives)
        _, rows = thresholds.judge(scores, stances)
        self.threshold_errors = self._errors(aggregation.combine(rows[world.applicants], [1] * len(stances)))
        sides = classic.sides_of(world.jobs)
        outcomes = np.zeros((len(world.members), len(world.members), 3))
        np.add.at(outcomes, (sides.subject, sides.partner, IN_TIME - sides.quality), 1)
        self.counts = outcomes.sum(axis=1)
        self.judged: list[Table] = []
        self.experienced: list[Table] = []
        for column, representative in enumerate(world.representatives):
            known = scores.shared[:, column] > 0
            self.judged.append((self.counts[known], rows[known, column]))
            self.experienced.append((self.counts[known], knn.shares(outcomes[known, representative])))

    def errors(self, tables: Sequence[Table], k: int = 3, *, by_shares: bool = True) -> Errors:
        return self._errors(_committee(tables, self.counts[self.world.applicants], k, by_shares=by_shares))

    def _errors(self, degrees: Floats) -> Errors:
        return self.world.errors(aggregation.decide(degrees))


def _committee(tables: Sequence[Table], counts: Floats, k: int = 3, *, by_shares: bool = True) -> Floats:
    rows = [
        knn.Classifier(knn.shares(known), degrees, k, reach=knn.REACH).classify(knn.shares(counts))
        if by_shares
        else knn.Classifier(known, degrees, k).classify(counts)
        for known, degrees in tables
    ]
    return aggregation.combine(np.stack(rows, axis=1), [1] * len(tables))
