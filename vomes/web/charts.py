"""Charts as SVG, drawn on the server. Positions are percentages, so text keeps its size at any width."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Literal

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

# Each has a colour in the stylesheet, for light and for dark.
Tone = Literal["accent", "good", "warn", "bad", "quiet", "teal", "plum", "ink"]

DAY = 86400


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]

    @classmethod
    def of_numbers(cls, low: float = 0, high: float = 1, steps: int = 4) -> "Axis":
        values = [low + (high - low) * step / steps for step in range(steps + 1)]
        return cls(low, high, [(value, f"{round(value, 2):g}") for value in values])

    @classmethod
    def of_times(cls, epochs: Sequence[float]) -> "Axis":
        low, high = min(epochs), max(epochs)
        if high - low < 60:
            low, high = low - DAY, high + DAY
        pattern = "%d %b %H:%M" if high - low < 2 * DAY else "%d %b %Y"
        moments = (low, (low + high) / 2, high)
        return cls(low, high, [(at, datetime.fromtimestamp(at, UTC).strftime(pattern)) for at in moments])

    def place(self, value: float) -> float:
        return round(100 * min(max((value - self.low) / (self.high - self.low), 0), 1), 2)


@dataclass(frozen=True)
class Line:
    label: str
    xs: Sequence[float]
    ys: Sequence[float]
    tone: Tone = "accent"
    is_dashed: bool = False


@dataclass(frozen=True)
class Band:
    """The area between two lines, for uncertainty."""

    xs: Sequence[float]
    lows: Sequence[float]
    highs: Sequence[float]
    tone: Tone = "accent"


@dataclass(frozen=True)
class Bar:
    label: str
    start: float
    end: float
    height: float
    tone: Tone = "quiet"


@dataclass(frozen=True)
class Mark:
    """A threshold, drawn across the chart."""

    label: str
    value: float
    tone: Tone


@dataclass(frozen=True)
class Chart:
    """An SVG chart, drawn by `{{ chart }}`. `description` is what a screen reader says in its place."""

    description: str
    x: Axis
    y: Axis
    lines: Sequence[Line] = ()
    bands: Sequence[Band] = ()
    bars: Sequence[Bar] = ()
    x_marks: Sequence[Mark] = ()
    y_marks: Sequence[Mark] = ()

    def __str__(self) -> str:
        named: list[Line | Mark] = [*self.lines, *self.x_marks, *self.y_marks]
        return render_to_string(
            "kit/chart.html",
            {
                "description": self.description,
                "x_ticks": [(str(self.x.place(value)), label) for value, label in self.x.ticks],
                "y_ticks": [(self._from_top(value), label) for value, label in self.y.ticks],
                "lines": [(line, self._path(zip(line.xs, line.ys, strict=True))) for line in self.lines],
                "bands": [(band, self._outline(band)) for band in self.bands],
                "bars": [(bar, self._box(bar)) for bar in self.bars],
                "x_marks": [(mark, str(self.x.place(mark.value))) for mark in self.x_marks],
                "y_marks": [(mark, self._from_top(mark.value)) for mark in self.y_marks],
                "legend": [each for each in named if each.label],
            },
        )

    def _from_top(self, value: float) -> str:
        return str(round(100 - self.y.place(value), 2))

    def _path(self, points: Iterable[tuple[float, float]]) -> list[str]:
        return [f"{self.x.place(x)},{self._from_top(y)}" for x, y in points if math.isfinite(y)]

    def _outline(self, band: Band) -> list[str]:
        top, bottom = zip(band.xs, band.highs, strict=True), zip(band.xs, band.lows, strict=True)
        return self._path(top) + self._path(bottom)[::-1]

    def _box(self, bar: Bar) -> str:
        left, height = self.x.place(bar.start), self.y.place(bar.height)
        width = round(0.88 * (self.x.place(bar.end) - left), 2)
        return SafeString(f'x="{left}" y="{100 - height:.2f}" width="{width}" height="{height}"')
