from argparse import ArgumentParser
from collections import defaultdict
from statistics import mean
from typing import Any

from reputation.management.job_logs import JobLogCommand
from reputation.scoring import backtest
from vomes.errors import Refusal
from vomes.spreadsheets import write_csv


class Command(JobLogCommand):
    help = "Show how well each method predicts a log's users from their past. Nothing is imported."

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
        log = self.read_log(path, options)
        groups = defaultdict(list)
        for trial in backtest.backtest(log.jobs, log.vetted):
            groups[trial.method, f"{trial.cut:g}" if options["by_cut"] else "mean"].append(trial)
        if not groups:
            raise Refusal(
                f"{log.name}: too little to go by. A cut needs {backtest.FEWEST_USERS} users who fare "
                f"differently and have {backtest.FEWEST_JOBS} jobs on each side of it."
            )
        return [
            [
                log.name,
                *group,
                round(mean(trial.users for trial in trials)),
                round(mean(trial.correlation for trial in trials), 3),
            ]
            for group, trials in groups.items()
        ]
