"""The dashboard's charts."""

from collections.abc import Sequence

import numpy as np

from committees.fuzzy.thresholds import Stance, memberships
from reputation.incremental.comparison import Comparison
from reputation.scoring.evidence import Floats
from reputation.stored.current import History
from vomes.organizations.models import VO
from vomes.web.charts import Axis, Bar, Chart, Line, Mark, Tone

BINS = 40
REVIEWS_DRAWN = 52
MODEL_TONES: dict[str, Tone] = {
    "Classic": "accent",
    "Guarded": "ink",
    "eBay": "quiet",
    "EWMA": "warn",
    "Discrete": "teal",
    "Beta": "good",
    "Linear": "plum",
    "Mamdani": "bad",
}


def threshold_marks(stance: Stance) -> list[Mark]:
    return [
        Mark(f"Unreliable below {stance.unr:g}", stance.unr, "bad"),
        Mark(f"Reliable from {stance.rel:g}", stance.rel, "good"),
    ]


def history_chart(history: History, stance: Stance) -> Chart | None:
    times, values = history
    if not times:
        return None
    return Chart(
        f"Reputation over time, from {values[0]:.2f} to {values[-1]:.2f}",
        Axis.of_times(times),
        Axis.of_numbers(),
        lines=[Line("Reputation", times, values)],
        y_marks=threshold_marks(stance),
    )


def trust_chart(vo: VO) -> Chart | None:
    reviews = vo.reviews.exclude(trust_level=None).order_by("-ran_at").values_list("ran_at", "trust_level")
    points = [(at.timestamp(), level or 0) for at, level in reviews[:REVIEWS_DRAWN]][::-1]
    if not points:
        return None
    times, levels = zip(*points, strict=True)
    lowest = min(0.6, np.floor(5 * min(levels)) / 5)
    return Chart(
        f"Mean reputation at each review, most lately {levels[-1]:.2f}",
        Axis.of_times(times),
        Axis.of_numbers(lowest, 1),
        lines=[Line("Mean reputation at each review", times, levels)],
    )


def distribution_chart(values: Sequence[float], stance: Stance) -> Chart | None:
    if not values:
        return None
    counts = _counts(values)
    return Chart(
        f"Reputations of {len(values):,} members, {sum(value < stance.unr for value in values):,} below Unr",
        Axis.of_numbers(steps=5),
        Axis.of_numbers(0, 4 * int(np.ceil(counts.max() / 4))),
        bars=_bars(counts, scale=1),
        x_marks=threshold_marks(stance),
    )


def membership_chart(values: Floats, stance: Stance) -> Chart:
    """The three membership functions over the members' distribution."""
    corners = [0, stance.unr, stance.ind, stance.rel, 1]
    reliable, indeterminate, unreliable = memberships(corners, stance).T.tolist()
    counts = _counts(values)
    return Chart(
        f"Unreliable up to {stance.unr:g}, indeterminate at {stance.ind:g}, reliable from {stance.rel:g}",
        Axis.of_numbers(steps=5),
        Axis.of_numbers(),
        bars=_bars(counts, scale=0.85 / max(counts.max(), 1)),
        lines=[
            Line("Unreliable", corners, unreliable, "bad"),
            Line("Indeterminate", corners, indeterminate, "warn"),
            Line("Reliable", corners, reliable, "good"),
        ],
    )


def comparison_chart(comparison: Comparison) -> Chart:
    courses = comparison.courses
    return Chart(
        "Each model's value over time, from its worst to its best. The table below has the latest values.",
        Axis.of_times([time for course in courses for time in course.times]),
        Axis(0, 1, [(0, "worst"), (0.5, ""), (1, "best")]),
        [Line(course.name, course.times, course.scaled, MODEL_TONES[course.name]) for course in courses],
    )


def _counts(values: Sequence[float] | Floats) -> Floats:
    return np.histogram(values, bins=BINS, range=(0, 1))[0].astype(np.float64)


def _bars(counts: Floats, scale: float) -> list[Bar]:
    return [
        Bar(f"{count:.0f} from {place / BINS:.3f}", place / BINS, (place + 1) / BINS, count * scale)
        for place, count in enumerate(counts.tolist())
        if count
    ]
