"""The guarded method from end to end."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from reputation.scoring.evidence import DAY, Floats, Integers, Jobs, Scores, locate, pair_keys
from reputation.scoring.guarded import model
from reputation.scoring.guarded.daily import DailyCounts
from reputation.scoring.guarded.fit import fit
from reputation.scoring.guarded.forecast import PERIODS, Forecast, Periods, forecast, local_rates, periods_of
from reputation.scoring.guarded.pairs import Pairs, pairs_of
from reputation.scoring.guarded.terms import Adjustments, Terms, adjustments


@dataclass(frozen=True)
class Globals:
    """Members in order of id."""

    members: Integers
    interactions: Integers
    value: Floats
    spread: Floats
    upside: Floats


@dataclass(frozen=True)
class Locals:
    """Each subject as a partner has seen them, in order of `pair_keys(subject, partner)`."""

    keys: Integers
    count: Integers
    value: Floats


@dataclass(frozen=True)
class GuardedAssessment:
    """Arrays about members follow `pairs.members`."""

    pairs: Pairs
    terms: Terms
    sides: Adjustments
    periods: Periods
    forecast: Forecast

    @classmethod
    def of(cls, pairs: Pairs, terms: Terms, fitted: Pairs | None = None) -> Self:
        """Apply fitted terms. The result is right for each member of whom `pairs` has all the jobs."""
        sides = adjustments(pairs, terms, fitted)
        periods = periods_of(pairs, sides)
        return cls(pairs, terms, sides, periods, forecast(pairs, sides, periods))

    def globals(self) -> Globals:
        found, interactions = self.forecast, self.pairs.total(self.pairs.jobs).astype(np.int64)
        return Globals(self.pairs.members, interactions, found.value, found.spread, found.upside)

    def locals(self) -> Locals:
        rates = local_rates(self.pairs, self.sides, self.forecast)
        return Locals(self.pairs.keys, self.pairs.jobs, model.reputation_of(rates))

    def scores(self, subjects: Integers, observers: Integers) -> Scores:
        return scores_from(self.globals(), self.locals(), subjects, observers)

    def history(self) -> tuple[Integers, Floats]:
        """Return times and reputations (members, periods), oldest first, with NaN for an idle period.

        The past is read with today's terms, and only the last point allows for a change of behaviour.
        """
        periods = self.periods
        earlier = periods.whole - periods.recent
        rates = model.shrunk_rate(earlier.evidence * earlier.rate, earlier.evidence)[:, :-1]
        values = model.reputation_of(model.carried_over(rates, self.forecast.persistence[:, None]))
        values[np.diff(periods.recent.size, axis=1) <= model.TINY] = np.nan
        times = (periods.last_day[:, None] - PERIODS) * DAY + DAY // 2
        return times[:, ::-1], np.column_stack([self.forecast.value, values])[:, ::-1]


def assess(counts: DailyCounts, trusted: Integers, vetted: Integers) -> GuardedAssessment:
    """Fit the model to all of an installation's merged counts, and apply it."""
    pairs = pairs_of(counts)
    return GuardedAssessment.of(pairs, fit(pairs, trusted, vetted))


def scores_from(known: Globals, seen: Locals, subjects: Integers, observers: Integers) -> Scores:
    """Return what a committee reads. An observer with no shared job goes by the global value."""
    count, shape = len(subjects), (len(subjects), len(observers))
    interactions, upside = np.zeros(count, dtype=np.int64), np.zeros(count)
    value, spread = np.full(count, model.BORDERLINE_REPUTATION), np.full(count, model.WIDEST_SPREAD)
    found, places = locate(known.members, subjects)
    interactions[found], value[found] = known.interactions[places], known.value[places]
    spread[found], upside[found] = known.spread[places], known.upside[places]

    local, shared = np.repeat(value, shape[1]), np.zeros(count * shape[1], dtype=np.int64)
    found, places = locate(seen.keys, pair_keys(np.repeat(subjects, shape[1]), np.tile(observers, count)))
    local[found], shared[found] = seen.value[places], seen.count[places]
    return Scores(
        interactions=interactions,
        global_value=value,
        global_spread=spread,
        local_value=local.reshape(shape),
        local_spread=np.repeat(spread, shape[1]).reshape(shape),
        shared=shared.reshape(shape),
        overridden=np.zeros(shape, dtype=bool),
        upside=upside,
    )


def score(jobs: Jobs, subjects: Integers, observers: Integers, in_vo: Integers, vetted: Integers) -> Scores:
    """Return global and local reputations straight from job records.

    Trust starts from the members `in_vo`, and from the `vetted` providers, whom the operator vouches for.
    """
    return assess(DailyCounts.of(jobs), in_vo, vetted).scores(subjects, observers)
