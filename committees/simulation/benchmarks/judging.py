"""Reviewing a whole VO."""

from collections.abc import Iterator
from statistics import median

from django.db import connection, transaction

from committees.applications import automatic
from committees.models import Verdict
from committees.reviews import running
from committees.simulation.benchmarks.population import VO_SLUGS
from committees.simulation.benchmarks.timing import Result, seconds_of
from vomes.members.actors import SYSTEM
from vomes.organizations.models import VO

REPEATS = 5


def measure() -> Iterator[Result]:
    vo = VO.objects.get(slug=VO_SLUGS[0])
    applicants = list(vo.applications.queued())
    running.run_review(SYSTEM, vo)
    seconds = seconds_of(lambda: running.run_review(SYSTEM, vo), REPEATS)
    yield Result("review", seconds, _bare_writing(vo.reviews.latest("pk").sitting_id))

    # The pages are measured on a queue whose cases have verdicts.
    vo.policies.update(admits_automatically=False, declines_automatically=False)
    for application in applicants[:50]:
        automatic.judge(application)


def _bare_writing(sitting: int) -> float:
    """The time for `executemany` to write a review's verdicts again, once they have been deleted."""
    table = Verdict._meta.db_table
    with connection.cursor() as cursor:
        names = [str(field.column) for field in Verdict._meta.concrete_fields]
        cursor.execute(f"SELECT {', '.join(names)} FROM {table} WHERE sitting_id = %s", [sitting])
        rows = cursor.fetchall()

        @transaction.atomic
        def write() -> None:
            marks = ", ".join(["%s"] * len(names))
            cursor.executemany(f"INSERT INTO {table} ({', '.join(names)}) VALUES ({marks})", rows)

        times = []
        for _ in range(REPEATS):
            cursor.execute(f"DELETE FROM {table} WHERE sitting_id = %s", [sitting])
            times.append(seconds_of(write))
        return median(times)
