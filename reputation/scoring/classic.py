"""The classic method: V <- Tr*Q + beta*V and S <- Tr + beta*S over a member's jobs, then sqrt(V/S).

The recurrence is linear, so it is computed as a sum in which a job with k later jobs weighs beta**k.
"""

from dataclasses import dataclass
from itertools import accumulate
from typing import Self

import numpy as np

from reputation.scoring.evidence import (
    HOUR,
    Flags,
    Floats,
    Integers,
    Jobs,
    Scores,
    locate,
    pair_keys,
    run_starts,
)


@dataclass(frozen=True)
class Parameters:
    beta: float = 0.99
    initial_v: float = 3.0
    initial_s: float = 10.0


PAPER = Parameters()


@dataclass(frozen=True)
class Folds:
    """V, S and the number of jobs for each key: a member, or a pair of members. Keys are sorted.

    The starting values are left out until `ratio`, so that folds can be added to one another.
    """

    keys: Integers
    v: Floats
    s: Floats
    count: Integers

    def at(self, wanted: Integers) -> Self:
        """Return the folds of these keys, empty for a key with no jobs."""
        found, places = locate(self.keys, wanted)
        v, s, count = np.zeros(len(wanted)), np.zeros(len(wanted)), np.zeros(len(wanted), dtype=np.int64)
        v[found], s[found], count[found] = self.v[places], self.s[places], self.count[places]
        return type(self)(wanted, v, s, count)

    def ratio(self, parameters: Parameters) -> Floats:
        """Return V/S, which is negative when failures outweigh successes."""
        start = parameters.beta ** self.count.astype(np.float64)
        return (self.v + start * parameters.initial_v) / (self.s + start * parameters.initial_s)

    def reputation(self, parameters: Parameters) -> Floats:
        return root(self.ratio(parameters))

    def followed_by(self, later: "Folds", beta: float) -> Self:
        """Return these folds after some more jobs, all of which finished later."""
        return self.with_tail_replaced(later.at(later.keys[:0]), later, beta)

    def with_tail_replaced(self, old: "Folds", new: "Folds", beta: float) -> Self:
        """Return these folds with their latest jobs, `old`, replaced by `new`: those and some more.

        This takes in records that arrive late without reading what came before them.
        """
        missing = new.keys[~locate(self.keys, new.keys)[0]]
        gaps = np.searchsorted(self.keys, missing)
        keys = np.insert(self.keys, gaps, missing)
        v, s, count = np.insert(self.v, gaps, 0), np.insert(self.s, gaps, 0), np.insert(self.count, gaps, 0)
        old, changed = old.at(new.keys), np.searchsorted(keys, new.keys)
        fade = beta ** (new.count - old.count).astype(np.float64)
        v[changed], s[changed] = (v[changed] - old.v) * fade + new.v, (s[changed] - old.s) * fade + new.s
        count[changed] += new.count - old.count
        return type(self)(keys, v, s, count)


@dataclass(frozen=True)
class Sides:
    """Each job once for each party that it counts for, in the order in which they are folded."""

    subject: Integers
    partner: Integers
    finished: Integers
    hours: Floats
    quality: Integers

    def __getitem__(self, rows: slice) -> "Sides":
        return Sides(*(column[rows] for column in vars(self).values()))


def root(ratio: Floats) -> Floats:
    return np.sqrt(np.clip(ratio, 0.0, 1.0))


def sides_of(jobs: Jobs, for_user: Flags | bool = True, for_provider: Flags | bool = True) -> Sides:
    """Order jobs for folding. The two masks choose whose side of each job is wanted.

    Jobs that finish in the same second go by quality and then requested time, which is all that the fold
    reads of them, so the order of arrival never matters. A job with oneself counts once.
    """
    as_user = np.flatnonzero(~jobs.provider_fault & (jobs.user != jobs.provider) & for_user)
    as_provider = np.flatnonzero(np.broadcast_to(for_provider, len(jobs)))
    rows = np.concatenate([as_user, as_provider])
    subject = np.concatenate([jobs.user[as_user], jobs.provider[as_provider]])
    partner = np.concatenate([jobs.provider[as_user], jobs.user[as_provider]])
    order = _time_order(jobs.finished[rows], jobs.quality[rows], jobs.requested[rows])
    rows = rows[order]
    return Sides(
        subject[order], partner[order], jobs.finished[rows], jobs.requested[rows] / HOUR, jobs.quality[rows]
    )


def _time_order(finished: Integers, quality: Integers, requested: Floats) -> Integers:
    return np.lexsort((requested, finished.astype(np.int64) * 3 + quality))


def fold_members(sides: Sides, beta: float) -> Folds:
    return _fold(sides.subject, sides, beta)


def fold_pairs(sides: Sides, beta: float) -> Folds:
    """Fold the jobs of each pair, under `pair_keys(subject, partner)`."""
    return _fold(pair_keys(sides.subject, sides.partner), sides, beta)


def _fold(keys: Integers, sides: Sides, beta: float) -> Folds:
    order = np.argsort(keys, kind="stable")
    keys = keys[order]
    starts = run_starts(keys)
    count = np.diff(starts, append=len(keys))
    later = np.repeat(starts + count - 1, count) - np.arange(len(keys))
    weight = sides.hours[order] * (beta ** np.arange(count.max(initial=0)))[later]
    v, s = np.add.reduceat(weight * sides.quality[order], starts), np.add.reduceat(weight, starts)
    return Folds(keys[starts], v, s, count)


def trajectory(hours: Floats, quality: Integers, parameters: Parameters = PAPER) -> Floats:
    """Return one member's reputation after each of their jobs, given in order."""
    beta = parameters.beta
    v, s = (
        np.fromiter(accumulate(steps.tolist(), lambda past, step: beta * past + step, initial=start), float)
        for steps, start in ((hours * quality, parameters.initial_v), (hours, parameters.initial_s))
    )
    return root(v[1:] / s[1:])


def scores_from(members: Folds, pairs: Folds, observers: Integers, parameters: Parameters) -> Scores:
    """Return what a committee reads about the members in `members`, in that order."""
    shape = len(members.keys), len(observers)
    seen = pairs.at(pair_keys(np.repeat(members.keys, shape[1]), np.tile(observers, shape[0])))
    return Scores(
        interactions=members.count,
        global_value=members.reputation(parameters),
        global_spread=np.zeros(shape[0]),
        local_value=seen.reputation(parameters).reshape(shape),
        local_spread=np.zeros(shape),
        shared=seen.count.reshape(shape),
        overridden=np.zeros(shape, dtype=bool),
    )


def score(jobs: Jobs, subjects: Integers, observers: Integers, parameters: Parameters = PAPER) -> Scores:
    """Return global and local reputations straight from job records."""
    sides = sides_of(jobs)
    members = fold_members(sides, parameters.beta).at(subjects)
    return scores_from(members, fold_pairs(sides, parameters.beta), observers, parameters)
