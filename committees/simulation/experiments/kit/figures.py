"""Studies drawn as self-contained SVG files: lines against a number, bars against names."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape
from pathlib import Path

from committees.simulation.experiments.kit.studies import Point, Study

WIDTH, LEFT, RIGHT, TOP, BOTTOM = 760, 70, 730, 70, 350
# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"
LEGEND_COLUMNS = 3


@dataclass(frozen=True)
class Axis:
    ticks: list[float]
    start: float
    end: float

    @classmethod
    def covering(cls, values: list[float], start: float, end: float) -> "Axis":
        low, high = min(values, default=0), max(values, default=1)
        span = high - low or 1
        unit = 10 ** math.floor(math.log10(span / 6))
        step = next(unit * size for size in (1, 2, 5, 10) if span / (unit * size) <= 6)
        first = math.floor(low / step + 1e-9)
        last = max(math.ceil(high / step - 1e-9), first + 1)
        return cls([number * step for number in range(first, last + 1)], start, end)

    def place(self, value: float) -> float:
        share = (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])
        return round(self.start + share * (self.end - self.start), 1)


def save_figures(study: Study, folder: Path) -> None:
    for measure in study.measures:
        (folder / f"{study.name}-{measure}.svg").write_text(draw(study, measure), encoding="utf-8")


def draw(study: Study, measure: str) -> str:
    points = [point for point in study.points if point.measure == measure and math.isfinite(point.value)]
    series = list(dict.fromkeys(point.series for point in points))
    colours = {name: COLOURS[number % len(COLOURS)] for number, name in enumerate(series)}
    y = Axis.covering([0, *(point.value for point in points)], BOTTOM, TOP)
    marks = _bars if any(isinstance(point.x, str) for point in points) else _lines
    height = BOTTOM + 70 + 20 * math.ceil(len(series) / LEGEND_COLUMNS)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" role="img"'
        ' font-family="sans-serif" font-size="13">',
        f"<title>{escape(study.title)}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{LEFT}" y="28" font-size="16" font-weight="bold">{escape(study.title)}</text>',
        _text(LEFT, 50, f"{measure.replace('_', ' ')} (simulated)", "start"),
        _text((LEFT + RIGHT) / 2, BOTTOM + 42, study.variable.replace("_", " ")),
        *_grid(y),
        *marks(points, colours, y),
        *_legend(colours),
        "</svg>\n",
    ]
    return "\n".join(parts)


def _text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}" fill="#333">{escape(words)}</text>'


def _grid(y: Axis) -> Iterator[str]:
    for tick in y.ticks:
        yield f'<path d="M{LEFT} {y.place(tick)}H{RIGHT}" stroke="#ddd"/>'
        yield _text(LEFT - 8, y.place(tick) + 4, f"{tick:g}", "end")


def _lines(points: list[Point], colours: dict[str, str], y: Axis) -> Iterator[str]:
    x = Axis.covering([float(point.x) for point in points], LEFT, RIGHT)
    yield from (_text(x.place(tick), BOTTOM + 20, f"{tick:g}") for tick in x.ticks)
    for name, colour in colours.items():
        line = sorted((x.place(float(p.x)), y.place(p.value)) for p in points if p.series == name)
        path = " ".join(f"{across},{up}" for across, up in line)
        yield f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>'
        if len(line) <= 25:
            yield from (f'<circle cx="{across}" cy="{up}" r="3" fill="{colour}"/>' for across, up in line)


def _bars(points: list[Point], colours: dict[str, str], y: Axis) -> Iterator[str]:
    groups = list(dict.fromkeys(point.x for point in points))
    room = (RIGHT - LEFT) / len(groups)
    width = 0.8 * room / len(colours)
    for number, group in enumerate(groups):
        yield _text(LEFT + (number + 0.5) * room, BOTTOM + 20, str(group))
    for point in points:
        left = LEFT + (groups.index(point.x) + 0.1) * room + list(colours).index(point.series) * width
        path = f"M{left:.1f} {y.place(0)}V{y.place(point.value)}h{width:.1f}V{y.place(0)}z"
        yield f'<path d="{path}" fill="{colours[point.series]}"/>'


def _legend(colours: dict[str, str]) -> Iterator[str]:
    for number, (name, colour) in enumerate(colours.items()):
        row, column = divmod(number, LEGEND_COLUMNS)
        x, y = LEFT + column * (RIGHT - LEFT) // LEGEND_COLUMNS, BOTTOM + 70 + 20 * row
        yield f'<rect x="{x}" y="{y - 10}" width="11" height="11" fill="{colour}"/>'
        yield _text(x + 17, y, name, "start")
