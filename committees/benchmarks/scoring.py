"""Recomputing reputation: all of it, and after one batch."""

from collections.abc import Iterator
from itertools import count

import numpy as np
from django.db import connection

from committees.benchmarks.population import new_jobs, settle
from committees.benchmarks.timing import Result, peak_mb, seconds_of
from reputation.models import ScoreShard
from reputation.records.imports import store_jobs
from reputation.scores import catch_up
from reputation.scores.interactions import COLUMNS, FIELDS, JOBS, ROWS_A_QUERY
from reputation.scoring import classic
from reputation.scoring.evidence import Jobs
from vomes.members.actors import SYSTEM
from vomes.members.models import Member

BATCH = 1000


def measure_classic() -> Iterator[Result]:
    full = _recompute("classic")
    peak = peak_mb()
    yield Result("classic recompute", full, seconds_of(_bare_recompute), peak)
    settle()
    size, seeds = Member.objects.count(), count(1)
    batches = iter([new_jobs(size, BATCH, next(seeds)) for _ in range(5)])

    def take_in() -> None:
        store_jobs(SYSTEM, next(batches), name="batch")
        catch_up("classic")

    yield Result("batch of 1,000", seconds_of(take_in, repeats=5), full)


def measure_guarded() -> Iterator[Result]:
    floor = _recompute("classic")
    yield Result("guarded recompute", _recompute("guarded"), floor, peak_mb())


def _recompute(method: str) -> float:
    ScoreShard.objects.filter(method=method).delete()
    return seconds_of(lambda: catch_up(method))


def _bare_recompute() -> None:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {COLUMNS} FROM {JOBS}")
        pieces = iter(lambda: cursor.fetchmany(ROWS_A_QUERY), [])
        table = np.concatenate([np.fromiter(piece, FIELDS) for piece in pieces])
    sides = classic.sides_of(Jobs(*(table[name].copy() for name, _ in FIELDS)))
    classic.fold_members(sides, classic.PAPER.beta)
    classic.fold_pairs(sides, classic.PAPER.beta)
