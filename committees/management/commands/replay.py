from argparse import ArgumentParser
from statistics import fmean
from typing import Any

import numpy as np

from committees.fuzzy.committee import Accuracy, Committee, accuracy
from reputation.management.job_logs import JobLog, JobLogCommand
from reputation.models import Method
from reputation.scoring import classic, replay
from reputation.scoring.evidence import Integers, Jobs, Scores
from reputation.scoring.guarded import assessment
from vomes.errors import Refusal
from vomes.spreadsheets import write_csv


class Command(JobLogCommand):
    help = (
        "Judge a log's users at past moments under the default policy, and show how they then did. "
        "Nothing is imported."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("--method", choices=Method.values, default=Method.GUARDED.value)

    def handle(self, *args: str, **options: Any) -> None:
        self.is_quiet = options["verbosity"] == 0
        rows = [_measure(self.read_log(path, options), options["method"]) for path in options["files"]]
        if len(rows) > 1:
            _, counts, found = zip(*rows, strict=True)
            rows.append(("mean", round(fmean(counts)), Accuracy(*map(_mean, zip(*found, strict=True)))))
        written = (
            [name, cases, *("" if share is None else f"{share:.3f}" for share in shares)]
            for name, cases, shares in rows
        )
        write_csv(self.stdout, ["file", "cases", *Accuracy._fields], written)


def _measure(log: JobLog, method: str) -> tuple[str, int, Accuracy]:
    """The busiest provider is the only representative."""
    site = np.array([np.bincount(log.jobs.provider).argmax()])

    def score(past: Jobs, users: Integers) -> Scores:
        if method == Method.CLASSIC:
            return classic.score(past, users, site)
        return assessment.score(past, users, site, site, log.vetted)

    cases = replay.replay(log.jobs, score)
    if not len(cases):
        raise Refusal(f"{log.name}: too little to go by. No user has {replay.FEWEST_JOBS} jobs before a cut.")
    return log.name, len(cases), accuracy(cases, Committee.default(method, 1).outcomes(cases.scores))


def _mean(shares: tuple[float | None, ...]) -> float | None:
    known = [share for share in shares if share is not None]
    return fmean(known) if known else None
