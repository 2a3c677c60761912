"""Members' reputations at past moments of a log, each beside how that member's next jobs went."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from reputation.scoring.evidence import DAY, IN_TIME, Flags, Integers, Jobs, Scores

CUTS = 0.4, 0.6, 0.8
HORIZON = 90 * DAY
FEWEST_JOBS = 10

# Takes the jobs so far and the ids of the members to score.
Scorer = Callable[[Jobs, Integers], Scores]


@dataclass(frozen=True)
class Cases:
    """One entry for each member at each cut at which they were judged."""

    member: Integers
    judged_at: Integers  # seconds since the epoch
    scores: Scores
    later_jobs: Integers  # within `HORIZON` after the cut
    later_troubled: Integers  # those of them that were late or failed

    def __len__(self) -> int:
        return len(self.member)

    @property
    def is_followed(self) -> Flags:
        """Tell whether enough jobs followed to show how the member did."""
        return self.later_jobs >= FEWEST_JOBS

    @property
    def went_badly(self) -> Flags:
        return went_badly(self.later_jobs, self.later_troubled)


def went_badly(later_jobs: Integers, later_troubled: Integers) -> Flags:
    """Tell who ran enough further jobs to tell, of which half or more went wrong."""
    return (later_jobs >= FEWEST_JOBS) & (2 * later_troubled >= later_jobs)


def replay(
    jobs: Jobs, scorer: Scorer, cuts: Sequence[float] = CUTS, believed: Integers | None = None
) -> Cases:
    """Score, at each share of the jobs, every user with `FEWEST_JOBS` so far and one within `HORIZON`.

    With `believed`, only jobs at those providers tell how a user did next: staged ones would flatter a cheat.
    """
    jobs = jobs[np.argsort(jobs.finished, kind="stable")]
    parts = [_cases_at(jobs, int(len(jobs) * cut), scorer, believed) for cut in cuts]
    return Cases(
        member=np.concatenate([part.member for part in parts]),
        judged_at=np.concatenate([part.judged_at for part in parts]),
        scores=Scores.joined([part.scores for part in parts]),
        later_jobs=np.concatenate([part.later_jobs for part in parts]),
        later_troubled=np.concatenate([part.later_troubled for part in parts]),
    )


def _cases_at(jobs: Jobs, count: int, scorer: Scorer, believed: Integers | None) -> Cases:
    def jobs_by_user(some: Jobs) -> Integers:
        counted = ~some.provider_fault & (some.user != some.provider)
        return np.bincount(some.user[counted], minlength=jobs.user.max(initial=0) + 1)

    past = jobs[:count]
    now = int(past.finished.max(initial=0))
    recent = past[int(np.searchsorted(past.finished, now - HORIZON, "right")) :]
    later = jobs[count : int(np.searchsorted(jobs.finished, now + HORIZON))]
    if believed is not None:
        later = later[np.isin(later.provider, believed)]
    users = np.flatnonzero((jobs_by_user(past) >= FEWEST_JOBS) & (jobs_by_user(recent) > 0))
    troubled = jobs_by_user(later[later.quality != IN_TIME])
    return Cases(
        users, np.full(len(users), now), scorer(past, users), jobs_by_user(later)[users], troubled[users]
    )
