"""Reputations as they would be without the oldest jobs. Nothing is stored."""

from collections.abc import Callable
from datetime import datetime
from functools import partial

from reputation.models import Method
from reputation.scoring import classic
from reputation.scoring.evidence import DAY, Integers, Scores
from reputation.scoring.guarded.assessment import assess, scores_from
from reputation.stored import guarded, interactions, sums
from reputation.stored.classic import parameters
from reputation.stored.shards import Basis

# Takes the ids of subjects and of observers.
Scorer = Callable[[Integers, Integers], Scores]


def scorer_since(method: str, cutoff: datetime) -> Scorer:
    """Return a scorer that knows only the jobs from a midnight, UTC, on."""
    last, first = Basis.now("").last_interaction, int(cutoff.timestamp())
    if method == Method.CLASSIC:
        jobs = interactions.every_job(last)
        return partial(classic.score, jobs[jobs.finished >= first], parameters=parameters())
    trusted, vetted = guarded.trusted_now()
    counts = sums.daily_counts(last, vetted, interactions.all_owners(), first_day=first // DAY)
    assessment = assess(counts, trusted, vetted)
    return partial(scores_from, assessment.globals(), assessment.locals())
