"""A simulated grid before the product's own committee, under the default policy."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from committees.fuzzy.committee import Committee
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
    """Return the outcomes found by all the representatives, or by the first few."""
    columns = "local_value", "local_spread", "shared", "overridden"
    seated = replace(scores, **{name: getattr(scores, name)[:, :seats] for name in columns})
    return Committee.default(method, seated.shared.shape[1]).outcomes(seated)


def errors_in(world: World, method: str) -> Errors:
    return world.errors(verdicts_from(scores_in(world, method, world.applicants), method))
