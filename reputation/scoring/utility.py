"""Reputation from what monitors measure.

Arenas, Aziz and Silaghi, "Reputation Management in Collaborative Computing Systems", section 4.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from statistics import fmean
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

Key = TypeVar("Key", bound=Hashable)


class UtilityScore(NamedTuple):
    """A reputation from 0 to 1, how far events stray from it, and how many events it rests on."""

    reputation: float
    deviation: float
    events: int


def service_utility(measured: float, agreed: float) -> float:
    """Return the share of the agreed level that was delivered, at most 1."""
    return min(1.0, measured / agreed)


def action_utility(penalty: float) -> float:
    """Return an action's utility, which is 1 less its penalty."""
    return 1.0 - penalty


def discounted(utilities: ArrayLike, times: ArrayLike, memory: float) -> UtilityScore:
    """Return one consumer's view on one issue, weighting events by exp(-age / memory)."""
    values, moments = np.asarray(utilities, dtype=float), np.asarray(times, dtype=float)
    # The present cancels out of a weighted mean. Ages from the newest event cannot all underflow to 0.
    weights = np.exp((moments - moments.max()) / memory)
    reputation = float(np.average(values, weights=weights))
    deviation = float(np.average(np.abs(values - reputation), weights=weights))
    return UtilityScore(reputation, deviation, len(values))


def average(parts: Iterable[UtilityScore]) -> UtilityScore:
    """Return the mean of the parts. Each counts once, however busy it was."""
    reputations, deviations, events = zip(*parts, strict=True)
    return UtilityScore(fmean(reputations), fmean(deviations), sum(events))


def roll_up(standings: Mapping[Key, UtilityScore], parent: Callable[[Key], Key]) -> dict[Key, UtilityScore]:
    """Average the standings that have the same parent."""
    groups: dict[Key, list[UtilityScore]] = defaultdict(list)
    for key, standing in standings.items():
        groups[parent(key)].append(standing)
    return {key: average(parts) for key, parts in groups.items()}
