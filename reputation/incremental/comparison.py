"""Every model's reading of one member's latest jobs, side by side."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reputation.incremental.histories import Dealing, history_of, latest_dealings
from reputation.models import Method
from reputation.scoring import classic
from reputation.scoring.evidence import HOUR
from reputation.scoring.experience import LIMIT
from reputation.scoring.feedback.aggregates import Aggregate, Ewma, Sum
from reputation.scoring.incremental import Ledger, Model
from vomes.members.models import Infrastructure, Member

MOST_POINTS = 40


@dataclass(frozen=True)
class Series:
    """One model's values over time, between the worst and the best that it can give."""

    name: str
    explanation: str
    times: Sequence[float]
    values: Sequence[float]
    worst: float = 0
    best: float = 1

    @property
    def scaled(self) -> list[float]:
        return [(value - self.worst) / (self.best - self.worst) for value in self.values]


@dataclass(frozen=True)
class Comparison:
    jobs: int
    courses: list[Series]


def compare(member: Member) -> Comparison | None:
    """Return each model's values over the member's latest jobs, or None without jobs."""
    dealings = latest_dealings([member.pk])[member.pk]
    if not dealings:
        return None
    count = len(dealings)
    marks = np.linspace(0, count - 1, min(count, MOST_POINTS)).round().astype(int).tolist()
    times = [dealings[mark].finished for mark in marks]
    discrete, linear = _incremental(dealings, marks, Model("discrete", "linear"))
    beta, _ = _incremental(dealings, marks, Model("beta", "linear"))
    _, mamdani = _incremental(dealings, marks, Model("discrete", "mamdani"))
    ebay, ewma = _feedback(dealings, marks, Sum()), _feedback(dealings, marks, Ewma(minimum=0))
    courses = [
        Series("Classic", "Long jobs and recent jobs count most", times, _classic(dealings, marks)),
        *_guarded(member, times),
        Series("eBay", "Jobs in time less failed jobs", times, ebay, -count, count),
        Series("EWMA", "Rises slowly, falls fast after three failures", times, ewma, -1, 1),
        Series("Discrete", "What recent partners say", times, discrete, -LIMIT, LIMIT),
        Series("Beta", "The same, cautious while few have spoken", times, beta, -1, 1),
        Series(
            "Linear", "The latest partner's trust: half own jobs, half hearsay", times, linear, -LIMIT, LIMIT
        ),
        Series("Mamdani", "The same, weighed by fuzzy rules", times, mamdani, -LIMIT, LIMIT),
    ]
    return Comparison(count, courses)


def _classic(dealings: Sequence[Dealing], marks: list[int]) -> list[float]:
    settings = Infrastructure.current()
    parameters = classic.Parameters(settings.beta, settings.start_value, settings.start_weight)
    hours = np.array([dealing.requested / HOUR for dealing in dealings])
    values = classic.trajectory(hours, np.array([dealing.quality for dealing in dealings]), parameters)
    return [float(values[mark]) for mark in marks]


def _guarded(member: Member, times: Sequence[int]) -> list[Series]:
    """Return today's guarded value only. It depends on everyone's jobs, so it cannot be replayed."""
    present = member.reputations.filter(method=Method.GUARDED).values_list("value", flat=True)
    return [
        Series("Guarded", "Shares blame and weighs witnesses; today only", times[-1:], [value])
        for value in present
    ]


def _feedback(dealings: Sequence[Dealing], marks: list[int], aggregate: Aggregate) -> list[float]:
    scores = []
    for dealing in dealings:
        aggregate.add(dealing.quality, 1)
        scores.append(aggregate.score)
    return [scores[mark] for mark in marks]


def _incremental(
    dealings: Sequence[Dealing], marks: list[int], model: Model
) -> tuple[list[float], list[float]]:
    """Return, at each mark, the reputation that a stranger hears and the trust of that job's partner."""
    ledger, wanted, heard, trusted = Ledger(model), set(marks), [], []
    for position, (partner, experience) in enumerate(history_of(dealings)):
        ledger.record(partner, experience)
        if position in wanted:
            heard.append(ledger.ask(None, {}).reputation or 0.0)
            trusted.append(ledger.ask(partner, {}).trust)
    return heard, trusted
