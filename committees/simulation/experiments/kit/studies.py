"""An experiment's settings and results, and how experiments are found."""

import csv
import pkgutil
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from importlib import import_module
from typing import NamedTuple, TypeVar

import numpy as np

from committees.simulation import experiments
from committees.simulation.experiments.kit.worlds import Errors
from vomes.spreadsheets import Writable

T = TypeVar("T")

COLUMNS = "study", "series", "variable", "x", "measure", "value"


@dataclass(frozen=True)
class Setup:
    seed: int = 1
    quick: bool = False

    def rng(self, *stream: int) -> np.random.Generator:
        """Return random numbers that depend only on the seed and on `stream`, such as a repeat's number."""
        return np.random.default_rng([self.seed, *stream])

    def pick(self, *, full: T, quick: T) -> T:
        return quick if self.quick else full


class Point(NamedTuple):
    series: str
    x: float | str
    measure: str
    value: float


@dataclass
class Study:
    """Some measures against one variable, for one or more series. Each measure makes a figure."""

    name: str
    title: str
    variable: str
    points: list[Point] = field(default_factory=list)

    def add(self, series: str, x: float | str, **measures: float) -> None:
        self.points.extend(Point(series, x, measure, float(value)) for measure, value in measures.items())

    def add_mean(self, series: str, x: float | str, repeats: Iterable[Errors]) -> None:
        pe, ne, undecided = np.mean(list(repeats), axis=0)
        self.add(series, x, pe=pe, ne=ne, undecided=undecided)

    @property
    def measures(self) -> list[str]:
        return list(dict.fromkeys(point.measure for point in self.points))

    def value(self, series: str, x: float | str, measure: str) -> float:
        return {point[:3]: point.value for point in self.points}[series, x, measure]


def experiment_names() -> list[str]:
    modules = pkgutil.iter_modules(experiments.__path__)
    return sorted(module.name.replace("_", "-") for module in modules if not module.ispkg)


def run_experiment(name: str, setup: Setup) -> Iterator[Study]:
    yield from import_module(f"{experiments.__name__}.{name.replace('-', '_')}").run(setup)


def write_csv(studies: Iterable[Study], out: Writable) -> None:
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(COLUMNS)
    for study in studies:
        for series, x, measure, value in study.points:
            place = x if isinstance(x, str) else f"{x:g}"
            writer.writerow([study.name, series, study.variable, place, measure, f"{value:.6g}"])
