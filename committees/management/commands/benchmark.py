from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from committees.simulation.benchmarks import importing
from committees.simulation.benchmarks.scratch import scratch_installation
from committees.simulation.benchmarks.timing import Result
from vomes.commands import VomesCommand
from vomes.errors import Refusal
from vomes.spreadsheets import write_csv

COLUMNS = ["measure", "members", "seconds", "floor_seconds", "ratio", "peak_mb", "growth", "differing"]
FEWEST_MEMBERS = 2000
FULL_SIZE = 100_000


class Command(VomesCommand):
    help = (
        "Measure speed and memory on a simulated CI and on one a tenth of its size. Real data is not touched."
    )
    needs_installation = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        add = parser.add_argument
        add("--members", type=int, default=FULL_SIZE, help="each brings 100 jobs; default: 100,000")
        add("--log", metavar="FILE", help="an SWF log to time the import on; default: a simulated one")
        add("--postgres", default="", metavar="URL", help="a server on which to create scratch databases")
        add("--redis", default="", metavar="URL", help="with --postgres, also compare one worker with two")

    def handle(self, *, members: int, log: str | None, postgres: str, redis: str, **_: Any) -> None:
        if members < FEWEST_MEMBERS:
            raise Refusal(f"A benchmark needs at least {FEWEST_MEMBERS:,} members.")
        if redis and not postgres:
            raise Refusal("Workers are compared only on PostgreSQL: give --postgres too.")
        if log and not Path(log).is_file():
            raise Refusal(f"There is no file {log}.")
        write_csv(self.stdout, COLUMNS, self._rows(members, log, postgres, redis))

    def _rows(self, members: int, log: str | None, postgres: str, redis: str) -> Iterator[list[object]]:
        with scratch_installation(postgres, redis) as scratch:
            if log is None:
                importing.write_log(scratch.home / "log.swf.gz", importing.JOBS * members // FULL_SIZE)
            for result in scratch.step("importing.measure", log or str(scratch.home / "log.swf.gz")):
                yield _row(result, None, None)
        smaller: dict[str, float | None] = {}
        for size in members // 10, members:
            self.tell(f"Building a CI of {size:,} members")
            with scratch_installation(postgres, redis) as scratch:
                scratch.step("population.build", size)
                steps = [
                    "scoring.measure_classic",
                    "scoring.measure_guarded",
                    "judging.measure",
                    "pages.measure",
                    "live.measure",
                ]
                for step in steps + ["workers.measure"] * bool(redis and size == members):
                    for result in scratch.step(step):
                        yield _row(result, size, smaller.get(result.measure))
                        smaller[result.measure] = result.seconds


def _row(result: Result, members: int | None, at_a_tenth: float | None) -> list[object]:
    measure, seconds, floor, peak, differing = result
    ratio, growth = (seconds and other and seconds / other for other in (floor, at_a_tenth))
    figures = seconds, floor, ratio, peak, growth, differing
    return [measure, members, *(figure and float(f"{figure:.3g}") for figure in figures)]
