"""Patterns that an operator may want to look into: close circles, and providers where most jobs go wrong."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from reputation.scoring.guarded.assessment import Assessment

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


def rings(assessment: Assessment) -> Iterator[Finding]:
    """Groups linked by discounted, nearly faultless jobs, whose members do clearly worse with others."""
    from scipy.sparse import coo_array, csgraph  # slow to import

    dealings = assessment.dealings
    jobs, troubled = dealings.jobs.max(axis=0), dealings.troubled.max(axis=0)
    is_discounted = (assessment.testimony.credibility[dealings.subject] < 0.5).all(axis=0)
    linked = is_discounted & (jobs >= FEWEST_PAIR_JOBS) & (troubled <= NEARLY_NEVER * jobs)
    if not linked.any():
        return
    ends = tuple(dealings.subject[:, linked])
    graph = coo_array((np.ones(linked.sum()), ends), shape=(len(dealings.members),) * 2)
    count, group = csgraph.connected_components(graph, directed=False)
    sides = group[dealings.subject]
    within = sides[0] == sides[1]
    inside, inside_lost = (np.bincount(sides[0, within], each[within], count) for each in (jobs, troubled))
    outside, outside_lost = (
        np.bincount(sides[:, ~within].ravel(), each[:, ~within].ravel(), count)
        for each in (dealings.jobs, dealings.troubled)
    )
    overall = (inside_lost + outside_lost + 1) / (inside + outside + 2)
    gap = outside_lost / np.maximum(outside, 1) - inside_lost / np.maximum(inside, 1)
    precision = inside * outside / np.maximum(inside + outside, 1) / (overall * (1 - overall))
    by_group = dealings.members[np.argsort(group, kind="stable")]
    starts = np.concatenate([[0], np.cumsum(np.bincount(group))])
    for found in np.flatnonzero(gap * np.sqrt(precision) >= CLEARLY):
        numbers = (int(each[found]) for each in (inside, inside_lost, outside, outside_lost))
        yield Finding(by_group[starts[found] : starts[found + 1]].tolist(), *numbers)


def failing_providers(assessment: Assessment) -> Iterator[Finding]:
    """Providers who lose most of the jobs of credible users, beside how those users fare elsewhere."""
    dealings = assessment.dealings
    total = dealings.total
    jobs, troubled = total(dealings.jobs), total(dealings.troubled)
    elsewhere = total(jobs[dealings.witness] - dealings.jobs[::-1])
    lost_elsewhere = total(troubled[dealings.witness] - dealings.troubled[::-1])
    is_provider = assessment.provided >= np.maximum(FEWEST_PROVIDED, assessment.interactions / 2)
    is_failing = (assessment.record.trouble > 0.5) & (total(dealings.troubled > 0) >= FEWEST_USERS)
    for found in np.flatnonzero(is_provider & is_failing):
        numbers = (int(each[found]) for each in (jobs, troubled, elsewhere, lost_elsewhere))
        yield Finding([int(dealings.members[found])], *numbers)
