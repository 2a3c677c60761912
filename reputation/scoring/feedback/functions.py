"""A scoring function filters a client's records, weighs them and aggregates them.

eBay's sum, PeerTrust and the EWMA are three settings of that one shape, so a custom function is only data.
"""

import operator
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from reputation.scoring.feedback.aggregates import Aggregate, Ewma, Mean, Sum

Scalar = str | float | bool

ATTRIBUTE_PREFIX = "attributes."
ORDERINGS: dict[str, Callable[[float, float], bool]] = {
    "lt": operator.lt,
    "lte": operator.le,
    "gt": operator.gt,
    "gte": operator.ge,
}
LARGEST_MARGIN = 1000
# Scores are rounded before they meet the threshold, so that ten times 0.1 reaches 1.
DECIMALS = 9


class Record(NamedTuple):
    """What one service said of one dealing with the client."""

    service: str
    feedback: float
    attributes: Mapping[str, Scalar] = {}
    path: Sequence[str] = ()
    source: str = "report"
    credibility: float = 1.0


class TrustResult(NamedTuple):
    """`margin` further records, however good or bad, cannot change `granted`."""

    score: float
    granted: bool
    records: int
    margin: int


@dataclass(frozen=True)
class Condition:
    field: str
    op: str
    value: Scalar

    def holds(self, record: Record) -> bool:
        """Tell whether a record meets the condition. One that lacks the attribute never does."""
        if self.field == "path":
            return (self.value in record.path) == (self.op == "contains")
        if self.field.startswith(ATTRIBUTE_PREFIX):
            found = record.attributes.get(self.field.removeprefix(ATTRIBUTE_PREFIX))
        else:
            found = getattr(record, self.field)
        if found is None:
            return False
        if self.op in ORDERINGS:
            number = as_number(found)
            return number is not None and ORDERINGS[self.op](number, float(self.value))
        same = found == self.value and isinstance(found, bool) == isinstance(self.value, bool)
        return same == (self.op == "eq")


@dataclass(frozen=True)
class ScoringFunction:
    """Build one from outside data with `definitions.parse`, which checks it."""

    aggregate: str = "sum"
    filter: tuple[Condition, ...] = ()
    weight: str | None = None
    weight_default: float = 0.0
    weight_limit: float | None = None
    credibility: bool = False
    minimum: float = 0.0

    def assess(self, records: Iterable[Record], threshold: float) -> TrustResult:
        """Score records given oldest first. A score at or above the threshold is granted."""
        aggregate, counted = self._start(), 0
        for record in records:
            if all(condition.holds(record) for condition in self.filter):
                aggregate.add(record.feedback, self._weigh(record))
                counted += 1
        score = round(aggregate.score, DECIMALS)
        return TrustResult(score, score >= threshold, counted, self._margin(aggregate, threshold))

    def _start(self) -> Aggregate:
        if self.aggregate == "ewma":
            return Ewma(self.minimum)
        return Mean() if self.aggregate == "mean" else Sum()

    def _weigh(self, record: Record) -> float:
        weight = 1.0
        if self.weight is not None:
            found = as_number(record.attributes.get(self.weight))
            # A negative amount must not turn a complaint into praise.
            weight = self.weight_default if found is None else max(found, 0.0)
            weight = min(weight, self.weight_limit or weight)
        return weight * record.credibility if self.credibility else weight

    def _margin(self, aggregate: Aggregate, threshold: float) -> int:
        heaviest = 1.0 if self.weight is None else self.weight_limit
        if heaviest is None:
            return 0
        for safe, (worst, best) in enumerate(islice(aggregate.outlook(heaviest), LARGEST_MARGIN)):
            if round(worst, DECIMALS) < threshold <= round(best, DECIMALS):
                return safe
        return LARGEST_MARGIN


def as_number(value: object) -> float | None:
    return float(value) if isinstance(value, int | float) and not isinstance(value, bool) else None
