"""Answers kept for as long as the client's new records could not have changed them."""

from collections import OrderedDict
from dataclasses import dataclass, replace

from .bloom import Histogram

CAPACITY = 10_000


@dataclass(frozen=True)
class Answer:
    """A trust decision that `margin` further records cannot change. A cached `score` is the last fetched."""

    score: float
    granted: bool
    margin: int
    cached: bool = False


class AnswerCache:
    def __init__(self, capacity: int = CAPACITY) -> None:
        self._capacity = capacity
        self._answers: OrderedDict[str, Answer] = OrderedDict()

    def get(self, client: str) -> Answer | None:
        return self._answers.get(client)

    def keep(self, client: str, answer: Answer) -> None:
        self._answers[client] = replace(answer, cached=True)
        if len(self._answers) > self._capacity:
            self._answers.popitem(last=False)

    def note(self, activity: Histogram) -> None:
        """Subtract each client's new records from its answer's margin, and drop answers past theirs."""
        if not activity.bins:
            return
        for client, answer in list(self._answers.items()):
            records = activity.estimate(client)
            if records > answer.margin:
                del self._answers[client]
            elif records:
                self._answers[client] = replace(answer, margin=answer.margin - records)

    def clear(self) -> None:
        self._answers.clear()
