"""Patterns that an operator may want to look into: close circles, and providers where most jobs go wrong."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reputation.scoring.guarded.assessment import GuardedAssessment

FEWEST_PAIR_JOBS, NEARLY_NEVER = 3, 0.02
# Standard errors by which a circle's jobs must beat its members' other jobs.
CLEARLY = 4
FEWEST_PROVIDED, FEWEST_USERS = 20, 3


class Finding(NamedTuple):
    """Jobs of a group, beside the jobs to compare them with."""

    member_ids: list[int]
    jobs: int
    troubled: int
    other_jobs: int
    other_troubled: int


def rings(assessment: GuardedAssessment) -> Iterator[Finding]:
    """Yield groups linked by discounted, nearly faultless jobs, whose members do far worse elsewhere."""
    pairs, is_discounted = assessment.pairs, assessment.sides.weight < 0.5
    is_faultless = (pairs.jobs >= FEWEST_PAIR_JOBS) & (pairs.troubled <= NEARLY_NEVER * pairs.jobs)
    if not (linked := is_faultless & is_discounted & is_discounted[pairs.reverse]).any():
        return
    group = pairs.components(linked)
    of_side = group[pairs.subject]
    within = of_side == group[pairs.partner]
    # A pair inside a group has both of its sides there.
    inside, inside_lost = (np.bincount(of_side, each * within) / 2 for each in (pairs.jobs, pairs.troubled))
    outside, outside_lost = (np.bincount(of_side, each * ~within) for each in (pairs.jobs, pairs.troubled))
    overall = (inside_lost + outside_lost + 1) / (inside + outside + 2)
    gap = outside_lost / np.maximum(outside, 1) - inside_lost / np.maximum(inside, 1)
    precision = inside * outside / np.maximum(inside + outside, 1) / (overall * (1 - overall))
    by_group = pairs.members[np.argsort(group, kind="stable")]
    starts = np.concatenate([[0], np.cumsum(np.bincount(group))])
    for found in np.flatnonzero(gap * np.sqrt(precision) >= CLEARLY):
        numbers = (int(each[found]) for each in (inside, inside_lost, outside, outside_lost))
        yield Finding(by_group[starts[found] : starts[found + 1]].tolist(), *numbers)


def failing_providers(assessment: GuardedAssessment) -> Iterator[Finding]:
    """Yield providers who lose most of the jobs of credible users, beside how those users fare elsewhere."""
    pairs, total = assessment.pairs, assessment.pairs.total
    jobs, troubled = total(pairs.jobs), total(pairs.troubled)
    elsewhere = total(jobs[pairs.partner] - pairs.jobs[pairs.reverse])
    lost_elsewhere = total(troubled[pairs.partner] - pairs.troubled[pairs.reverse])
    is_provider = total(pairs.provided) >= np.maximum(FEWEST_PROVIDED, jobs / 2)
    is_failing = (assessment.forecast.past_rate > 0.5) & (total(pairs.troubled > 0) >= FEWEST_USERS)
    for found in np.flatnonzero(is_provider & is_failing):
        numbers = (int(each[found]) for each in (jobs, troubled, elsewhere, lost_elsewhere))
        yield Finding([int(pairs.members[found])], *numbers)
