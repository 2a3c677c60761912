"""Recomputing reputation: all of it, and after one batch."""

from collections.abc import Callable, Iterator
from itertools import count
from statistics import median

import numpy as np
from django.db import connection

from committees.simulation.benchmarks.population import DAYS, JOBS_A_MEMBER, new_jobs, settle
from committees.simulation.benchmarks.timing import Result, peak_mb, seconds_of
from reputation.formats.outcomes import Job
from reputation.models import JobSums, ScoreShard
from reputation.records.imports import store_jobs
from reputation.scoring import classic
from reputation.scoring.evidence import Jobs
from reputation.stored import catch_up, guarded
from reputation.stored.interactions import COLUMNS, FIELDS, JOBS, ROWS_A_QUERY
from vomes.members.actors import SYSTEM
from vomes.members.models import Member

BATCH, BATCHES = 1000, 20
REPEATS = 3


def measure_classic() -> Iterator[Result]:
    full = median(_recompute("classic") for _ in range(REPEATS))
    peak = peak_mb()
    yield Result("classic recompute", full, seconds_of(_bare_recompute), peak)
    settle()
    size = Member.objects.count()
    # The first warms the process up, as a worker is. The mean lets no checkpoint go uncounted.
    storing, folding = np.mean(
        [_take_in(new_jobs(size, BATCH, seed)) for seed in range(1 + BATCHES)][1:], axis=0
    )
    yield Result("batch of 1,000: folding", folding, full)
    yield Result("batch of 1,000: storing and folding", storing + folding, full)


def measure_guarded() -> Iterator[Result]:
    size, seeds = Member.objects.count(), count(100)

    def after_a_day(refresh: Callable[[], None]) -> float:
        store_jobs(SYSTEM, new_jobs(size, size * JOBS_A_MEMBER // DAYS, next(seeds)), name="a day")
        settle()
        return seconds_of(refresh)

    # In turns, so that a slow moment of the machine falls on all three alike.
    rounds = [
        (_recompute("guarded"), after_a_day(_refit), after_a_day(lambda: catch_up("guarded")))
        for _ in range(REPEATS)
    ]
    (cold, fit, everything), peak = map(median, zip(*rounds, strict=True)), peak_mb()
    yield Result("guarded recompute", cold, _recompute("classic"), peak)
    yield Result("a day's jobs: the fit", fit, cold)
    yield Result("a day's jobs: the fit and all reputations", everything, cold)


def forget(method: str) -> None:
    """Delete all that would spare a recompute any work."""
    ScoreShard.objects.filter(method=method).delete()
    if method == "guarded":
        JobSums.objects.all().delete()


def _refit() -> None:
    trusted = guarded.trusted_now()
    guarded.refit(guarded.basis_now(*trusted), *trusted)


def _take_in(jobs: list[Job]) -> tuple[float, float]:
    return seconds_of(lambda: store_jobs(SYSTEM, jobs, name="batch")), seconds_of(lambda: catch_up("classic"))


def _recompute(method: str) -> float:
    forget(method)
    return seconds_of(lambda: catch_up(method))


def _bare_recompute() -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {COLUMNS} FROM {JOBS}")
        pieces = iter(lambda: cursor.fetchmany(ROWS_A_QUERY), [])
        table = np.concatenate([np.fromiter(piece, FIELDS) for piece in pieces])
    sides = classic.sides_of(Jobs(*(table[name].copy() for name, _ in FIELDS)))
    classic.fold_members(sides, classic.PAPER.beta)
    classic.fold_pairs(sides, classic.PAPER.beta)
