"""Each member's forecast, from their own jobs and their partners' terms."""

from dataclasses import dataclass

import numpy as np

from reputation.scoring.evidence import Floats, Integers
from reputation.scoring.guarded import model
from reputation.scoring.guarded.model import TINY
from reputation.scoring.guarded.pairs import NEVER, Pairs
from reputation.scoring.guarded.terms import Adjustments, believed_means, drift_and_persistence, pair_effects

# The age in days at which each period begins. Recent ones are short, to place a change of behaviour.
PERIODS = np.array([0, 2, 4, 7, 10, 14, 21, 30, 45, 60, 90, 120, 180, 270, 365, 540, 730])
PERIOD_OF_AGE = np.searchsorted(PERIODS, np.arange(PERIODS[-1] + 1), "right") - 1
# A change is as likely on one day as on another, so it is less likely within a short period.
CHANGE_LOG_PRIOR = np.log(np.minimum(np.diff(PERIODS, append=2 * PERIODS[-1]) / 30, 1))
# Jobs that count for less than this are doubtful.
DOUBTFUL = 0.25
# The weight, in jobs, of a member's overall rate in a pair that is no exception.
PAIR_PRIOR = 100


@dataclass(frozen=True)
class Sums:
    """Believed jobs, faded by age."""

    size: Floats  # what a faultless member would have got through with the same partners
    trouble: Floats  # and how much of that this member did not
    squares: Floats  # the size again, with each job's fading squared

    def __sub__(self, other: "Sums") -> "Sums":
        size, squares = np.maximum(self.size - other.size, 0), np.maximum(self.squares - other.squares, 0)
        return Sums(size, self.trouble - other.trouble, squares)

    @property
    def evidence(self) -> Floats:
        """Return Kish's effective sample size, in independent jobs."""
        return self.size**2 / (self.squares + TINY)

    @property
    def rate(self) -> Floats:
        return self.trouble / (self.size + TINY)


@dataclass(frozen=True)
class Periods:
    """Sums of shape (members, periods), from each member's last day back to the end of each period."""

    last_day: Integers
    recent: Sums

    @property
    def whole(self) -> Sums:
        """Return the last column, of shape (members, 1)."""
        return Sums(self.recent.size[:, -1:], self.recent.trouble[:, -1:], self.recent.squares[:, -1:])


@dataclass(frozen=True)
class Forecast:
    """One entry for each member."""

    past_rate: Floats
    evidence: Floats  # in independent jobs
    persistence: Floats
    drift: Floats
    success: Floats  # the mean success factor of their partners
    change: Floats  # up to 1 for a certain turn for the worse, down to -1 for the better
    changed_days_ago: Integers

    @property
    def rate(self) -> Floats:
        """Return the trouble rate that is expected of their next jobs."""
        return model.carried_over(self.past_rate, self.persistence)

    @property
    def value(self) -> Floats:
        return model.reputation_of(self.rate)

    @property
    def spread(self) -> Floats:
        return model.spread_of(self.persistence * model.standard_error(self.evidence))

    @property
    def upside(self) -> Floats:
        """Return the reputation that they would gain if they drifted for the better, or were unlucky."""
        noise = self.persistence * model.excess_error(self.evidence, self.success)
        allowance = np.hypot(model.DRIFT_ALLOWANCE * self.drift, model.NOISE_ALLOWANCE * noise)
        return model.reputation_of(self.rate - allowance) - self.value


def periods_of(pairs: Pairs, sides: Adjustments) -> Periods:
    """Sum each member's days by age. Neither others' jobs nor doubtful ones make a member's jobs older."""
    last_believed, last_of_all = (np.full(len(pairs.members), NEVER) for _ in range(2))
    np.maximum.at(last_believed, pairs.subject, np.where(sides.weight >= DOUBTFUL, pairs.last_day, NEVER))
    np.maximum.at(last_of_all, pairs.subject, pairs.last_day)
    last_day = np.where(last_believed > NEVER, last_believed, last_of_all)

    half_life = model.HALF_LIFE_DAYS * drift_and_persistence(pairs, sides)[1] ** 2
    sums = np.zeros((3, len(pairs.members) * len(PERIODS)))
    for days in pairs.days():
        subject = pairs.subject[days.side]
        age = np.maximum(last_day[subject] - days.day, 0)
        cell = subject * len(PERIODS) + PERIOD_OF_AGE.take(age, mode="clip")
        fading = np.exp2(-age / half_life[subject])
        weight = sides.weight[days.side] * fading
        size = weight * days.size * sides.success[days.side]
        columns = size, size - weight * (days.size - days.trouble), size * fading
        for total, values in zip(sums, columns, strict=True):
            np.add.at(total, cell, values)
    return Periods(last_day, Sums(*sums.reshape(3, -1, len(PERIODS)).cumsum(axis=2)))


def forecast(pairs: Pairs, sides: Adjustments, periods: Periods) -> Forecast:
    """Forecast from the whole record, or from the part since a change of behaviour if one is likely."""
    drift, persistence = drift_and_persistence(pairs, sides)
    recent = periods.recent
    # Where everyone drifts, a turn says less.
    log_ratios = persistence[:, None] * _two_rates(recent, periods.whole - recent) + CHANGE_LOG_PRIOR
    split = np.arange(len(drift)), log_ratios.argmax(axis=1)
    change = model.exception_probability(log_ratios[split])

    sizes, rates = recent.evidence, recent.rate
    evidence, trouble = (change * each[split] + (1 - change) * each[:, -1] for each in (sizes, sizes * rates))
    return Forecast(
        past_rate=model.shrunk_rate(trouble, evidence),
        evidence=evidence,
        persistence=persistence,
        drift=drift,
        success=believed_means(pairs, sides, sides.success)[0],
        change=change * np.sign(rates[split] - rates[:, -1]),
        changed_days_ago=PERIODS.take(split[1] + 1, mode="clip"),
    )


def local_rates(pairs: Pairs, sides: Adjustments, overall: Forecast) -> Floats:
    """Return the rate that each side's partner expects. A partner believes their own jobs."""
    excess, differs = pair_effects(pairs, sides, overall.past_rate)
    kept = np.maximum(differs, pairs.size / (pairs.size + PAIR_PRIOR))
    # With a member's only partner, the overall rate is the pair's own already.
    believed = sides.weight * pairs.size
    elsewhere = 1 - believed / (pairs.total(believed)[pairs.subject] + TINY)
    return overall.rate[pairs.subject] + overall.persistence[pairs.subject] * kept * elsewhere * excess


def _two_rates(later: Sums, earlier: Sums) -> Floats:
    """Return the log-likelihood ratio of a rate for each part against one for both."""
    later_size, later_rate = later.evidence, np.clip(later.rate, 0, 1)
    earlier_size, earlier_rate = earlier.evidence, np.clip(earlier.rate, 0, 1)
    pooled = (later_size * later_rate + earlier_size * earlier_rate) / (later_size + earlier_size + TINY)
    ratio = model.log_likelihood_ratio
    return ratio(later_size, later_rate, pooled) + ratio(earlier_size, earlier_rate, pooled)
