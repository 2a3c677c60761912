"""Importing an SWF log, beside a bare parse, `executemany` and read-back into the same table."""

import gzip
import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from django.core.management import call_command
from django.db import connection, transaction

from committees.simulation.benchmarks.timing import Result, peak_mb, seconds_of
from reputation.records.rows import COLUMNS, TABLE

# The shape of the Curie log of the Parallel Workloads Archive.
JOBS, USERS = 312_826, 582


def write_log(path: Path, jobs: int) -> None:
    rng = np.random.default_rng(1)
    runs, users = rng.integers(1, 4000, jobs).tolist(), rng.integers(1, USERS, jobs).tolist()
    with gzip.open(path, "wt", compresslevel=1) as log:
        log.write("; Computer: simulated\n; UnixStartTime: 1300000000\n")
        for number, (run, user) in enumerate(zip(runs, users, strict=True), 1):
            log.write(f"{number} {number * 60} 5 {run} 8 -1 -1 8 3600 -1 1 {user} 1 -1 1 1 -1 -1\n")


def measure(log: str) -> Iterator[Result]:
    seconds = seconds_of(lambda: call_command("import_jobs", log, verbosity=0, stdout=io.StringIO()))
    peak = peak_mb()
    with connection.cursor() as cursor:
        cursor.execute(f"{'TRUNCATE' if connection.vendor == 'postgresql' else 'DELETE FROM'} {TABLE}")
    yield Result("import", seconds, seconds_of(lambda: _bare_import(log)), peak)


def _bare_import(log: str) -> None:
    rows = []
    with (gzip.open if log.endswith(".gz") else open)(log, "rt") as lines:
        for line in lines:
            if (cells := line.split()) and not cells[0].startswith(";"):
                submitted, waited, ran, asked, status, user = (
                    int(float(cells[at])) for at in (1, 2, 3, 8, 10, 11)
                )
                rows.append((1, cells[0], submitted + waited + ran, user, 1, asked, ran, status, False, ""))
    with transaction.atomic(), connection.cursor() as cursor:
        cursor.executemany(f"INSERT INTO {TABLE} ({COLUMNS}) VALUES ({', '.join(['%s'] * 10)})", rows)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT user_id, provider_id, finished, requested, quality FROM {TABLE}")
        np.array(cursor.fetchall())
