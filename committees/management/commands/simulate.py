from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from committees.simulation.experiments.kit.figures import save_figures
from committees.simulation.experiments.kit.studies import Setup, experiment_names, run_experiment, write_csv
from vomes.commands import VomesCommand
from vomes.errors import Refusal


class Command(VomesCommand):
    help = "Run an experiment on the product's own scoring and committee code, and print its results as CSV."
    needs_installation = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("experiment", choices=experiment_names())
        parser.add_argument("--seed", type=int, default=1)
        parser.add_argument("--quick", action="store_true", help="fewer points and repeats, in seconds")
        parser.add_argument("--figures", type=Path, metavar="FOLDER", help="also draw the results as SVG")

    def handle(self, *, experiment: str, seed: int, quick: bool, figures: Path | None, **_: Any) -> None:
        if seed < 0:
            raise Refusal("The seed must be 0 or more.")
        try:
            if figures:
                figures.mkdir(parents=True, exist_ok=True)
            studies = []
            for study in run_experiment(experiment, Setup(seed, quick)):
                self.tell(study.title)
                studies.append(study)
                if figures:
                    save_figures(study, figures)
        except OSError as error:
            raise Refusal(f"Cannot draw into {figures}: {error.strerror}.") from error
        write_csv(studies, self.stdout)
