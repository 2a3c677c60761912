"""Replaying the stored job records."""

from collections.abc import Sequence

import numpy as np

from reputation.models import Method
from reputation.scoring import classic, replay
from reputation.scoring.evidence import Integers, Jobs, Scores
from reputation.scoring.guarded import assessment
from reputation.scoring.guarded.self_reports import ignored_reports
from reputation.stored import guarded, interactions
from reputation.stored.classic import parameters


def stored_jobs() -> Jobs:
    """Read every job, except an unvetted provider's word on other sites' users."""
    last = interactions.last_id()
    imported, reported = (interactions.every_job(last, self_reported) for self_reported in (False, True))
    if not len(reported):
        return imported
    jobs = Jobs.joined([imported, reported])
    is_reported = np.arange(len(jobs)) >= len(imported)
    return jobs[~ignored_reports(jobs.user, jobs.provider, is_reported, guarded.trusted_now()[1])]


def believed_providers(jobs: Jobs) -> Integers:
    """Return the ids of the vetted and trusted providers, or of all if most users work at none of those."""
    believed = np.union1d(*guarded.trusted_now())
    covered = np.unique(jobs.user[np.isin(jobs.provider, believed)])
    return believed if 2 * len(covered) > len(np.unique(jobs.user)) else np.unique(jobs.provider)


def replay_jobs(jobs: Jobs, method: str, observers: Sequence[int]) -> replay.Cases:
    """Score the users at past moments, as these observers would have seen them under today's settings."""
    seats, settings, trusted = np.array(observers, dtype=np.int64), parameters(), guarded.trusted_now()

    def score(past: Jobs, users: Integers) -> Scores:
        if method == Method.CLASSIC:
            return classic.score(past, users, seats, settings)
        return assessment.score(past, users, seats, *trusted)

    return replay.replay(jobs, score, believed=believed_providers(jobs))
