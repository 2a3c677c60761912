"""How far one member should trust another now."""

from collections.abc import Iterator, Sequence

from reputation.incremental.histories import histories
from reputation.scoring.incremental import Ledger, Model, Opinion, poll


def opinions(model: Model, subjects: Sequence[int], observers: Sequence[int]) -> Iterator[list[Opinion]]:
    """Yield, for each subject, every observer's opinion. Only these members' own jobs are read."""
    return poll(model, histories(subjects), list(zip(observers, histories(observers), strict=True)))


def opinion(model: Model, subject: int, observer: int | None = None) -> Opinion:
    """Return the observer's opinion, or without one that of someone who has worked with nobody."""
    if observer is None:
        return Ledger(model, next(histories([subject]))).ask(None, {})
    return next(opinions(model, [subject], [observer]))[0]
