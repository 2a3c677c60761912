"""The dashboard's charts."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from committees.fuzzy.thresholds import Stance, memberships
from committees.track_record.results import TrackRecord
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
        bars=_bars(counts, counts),
        x_marks=threshold_marks(stance),
    )


def membership_chart(values: Floats, stance: Stance) -> Chart:
    """Draw the three membership functions over the members' distribution."""
    corners = [0, stance.unr, stance.ind, stance.rel, 1]
    reliable, indeterminate, unreliable = memberships(corners, stance).T.tolist()
    counts = _counts(values)
    return Chart(
        f"Unreliable up to {stance.unr:g}, indeterminate at {stance.ind:g}, reliable from {stance.rel:g}",
        Axis.of_numbers(steps=5),
        Axis.of_numbers(),
        bars=_bars(counts, 0.85 * counts / max(counts.max(), 1)),
        lines=[
            Line("Unreliable", corners, unreliable, "bad"),
            Line("Indeterminate", corners, indeterminate, "warn"),
            Line("Reliable", corners, reliable, "good"),
        ],
    )


def track_record_chart(record: TrackRecord, stance: Stance) -> Chart:
    """Draw the membership functions over the replayed cases, by what their subjects did next."""
    cases = record.cases
    scores = cases.scores
    combined = stance.alpha * scores.local_value.mean(axis=1) + (1 - stance.alpha) * scores.global_value
    followed, went_badly = _counts(combined[cases.is_followed]), _counts(combined[cases.went_badly])
    # Most users lie in a few bins. A square root keeps the rest in sight.
    heights = 0.85 * np.sqrt(followed / max(followed.max(), 1))
    bars = [
        *_bars(followed, heights, "went on working"),
        *_bars(went_badly, heights * went_badly / np.maximum(followed, 1), "went badly", "bad"),
    ]
    return replace(membership_chart(np.zeros(0), stance), bars=bars)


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


def _bars(counts: Floats, heights: Floats, who: str = "members", tone: Tone = "quiet") -> list[Bar]:
    return [
        Bar(f"From {place / BINS:.3f}: {count:.0f} {who}", place / BINS, (place + 1) / BINS, height, tone)
        for place, (count, height) in enumerate(zip(counts.tolist(), heights.tolist(), strict=True))
        if count
    ]
