from argparse import ArgumentParser
from collections import defaultdict
from contextlib import ExitStack
from itertools import count
from statistics import mean
from typing import Any

import numpy as np

from reputation.formats.readers import TABLE
from reputation.management.job_files import JobFileCommand
from reputation.records.checking import CheckedFile
from reputation.scoring import backtest
from reputation.scoring.evidence import Jobs
from vomes.errors import Refusal
from vomes.spreadsheets import write_csv


class Command(JobFileCommand):
    help = "Show how well each method predicts a log's users from their past. Nothing is imported."
    needs_installation = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument(
            "--by-cut", action="store_true", help="a row for each cut, in place of their mean"
        )

    def handle(self, *args: str, **options: Any) -> None:
        self.is_quiet = options["verbosity"] == 0
        rows = [row for path in options["files"] for row in self._rows(path, options)]
        write_csv(self.stdout, ["file", "method", "cut", "users", "correlation"], rows)

    def _rows(self, path: str, options: dict[str, Any]) -> list[list[object]]:
        with ExitStack() as stack:
            file = self.read(stack, path, options)
            jobs = _as_arrays(file)
        vetted = backtest.NOBODY if file.format == TABLE else np.unique(jobs.provider)
        groups = defaultdict(list)
        for trial in backtest.backtest(jobs, vetted):
            groups[trial.method, f"{trial.cut:g}" if options["by_cut"] else "mean"].append(trial)
        if not groups:
            raise Refusal(
                f"{file.name}: too little to go by. A cut needs {backtest.FEWEST_USERS} users who fare "
                f"differently and have {backtest.FEWEST_JOBS} jobs on each side of it."
            )
        return [
            [
                file.name,
                *group,
                round(mean(trial.users for trial in trials)),
                round(mean(trial.correlation for trial in trials), 3),
            ]
            for group, trials in groups.items()
        ]


def _as_arrays(file: CheckedFile) -> Jobs:
    numbers: defaultdict[str, int] = defaultdict(count().__next__)
    return Jobs.joined(
        [
            Jobs(
                user=np.array([numbers[name] for name in batch.user]),
                provider=np.array([numbers[name] for name in batch.provider]),
                finished=np.array(batch.finished),
                requested=np.array(batch.requested, dtype=np.float64),
                quality=np.array(batch.quality, dtype=np.int8),
                provider_fault=np.array(batch.provider_fault, dtype=bool),
            )
            for batch in file.batches
        ]
    )
