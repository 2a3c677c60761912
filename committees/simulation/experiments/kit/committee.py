"""A simulated CI before the product's own committee, under the default policy."""

import numpy as np
from numpy.typing import NDArray

from committees.fuzzy import aggregation, thresholds
from committees.simulation.experiments.kit.worlds import Errors, World
from reputation.scoring import classic
from reputation.scoring.evidence import Integers, Scores
from reputation.scoring.guarded import assessment

METHODS = "classic", "guarded"


def scores_in(world: World, method: str, subjects: Integers, in_vo: Integers | None = None) -> Scores:
    if method == "classic":
        return classic.score(world.jobs, subjects, world.representatives)
    trusted = world.founders if in_vo is None else in_vo
    return assessment.score(world.jobs, subjects, world.representatives, trusted, trusted[:0])


def verdicts_from(scores: Scores, method: str, seats: int | None = None) -> NDArray[np.str_]:
    """By all the representatives, or by the first few."""
    _, rows = thresholds.judge(scores, [thresholds.DEFAULT_STANCES[method]] * scores.shared.shape[1])
    rows[scores.interactions < thresholds.LEAST_INTERACTIONS] = np.nan
    rows = rows[:, :seats]
    return aggregation.decide(aggregation.combine(rows, np.ones(rows.shape[1])))


def errors_in(world: World, method: str) -> Errors:
    return world.errors(verdicts_from(scores_in(world, method, world.applicants), method))
