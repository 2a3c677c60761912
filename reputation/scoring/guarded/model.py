"""The model's constants and formulas. docs/methods.md states it in full.

    P(a job goes well) = (1 - the member's trouble rate) * the partner's success factor

A job's trouble is 1 if it failed, `LATE_TROUBLE` if it was late, and 0 otherwise.
"""

import numpy as np

from reputation.scoring.evidence import Floats, Integers

LATE_TROUBLE = 0.6
# The trouble rate of the paper's reliable member, who is late 6.7% of the time and fails 3.3%.
ORDINARY_RATE = 0.033 + 0.067 * LATE_TROUBLE
# The rate about halfway to the paper's malicious member, and its reputation: the default Ind.
BORDERLINE_RATE, BORDERLINE_REPUTATION = 0.145, 0.67

# The correlation between the outcomes of one pair's jobs on one day.
DAY_CORRELATION = 0.2
# Where members do not drift. Elsewhere it shrinks with the square of the persistence.
HALF_LIFE_DAYS = 300
# The weight of the prior, in jobs, in a member's own rate and in a partner's success factor.
MEMBER_PRIOR, PARTNER_PRIOR = 5, 20
# The prior log-odds against an exception: an outage, a change of behaviour, a pair that differs.
EXCEPTION_LOG_ODDS = 5
# The overdispersion at which half of a past excess carries over, and the most that is believed.
HALVING_DISPERSION, MOST_DISPERSION = 0.035, 0.06
# What a member is granted before they can be found unreliable, in standard deviations of drift, and of
# the noise that poor partners add.
DRIFT_ALLOWANCE, NOISE_ALLOWANCE = 1.1, 1.5
WIDEST_SPREAD = 0.5

TINY = 1e-9


def effective_size(jobs: Integers | Floats) -> Floats:
    """Return how many independent jobs a pair's jobs of one day are worth: n over the design effect."""
    return jobs / (1 - DAY_CORRELATION + DAY_CORRELATION * jobs)


def shrunk_rate(trouble: Floats, size: Floats) -> Floats:
    """Return a member's trouble rate, shrunk toward the borderline, so that no record means no verdict."""
    return (trouble + MEMBER_PRIOR * BORDERLINE_RATE) / (size + MEMBER_PRIOR)


def carried_over(rate: Floats, persistence: Floats) -> Floats:
    """Return the forecast from a past rate, of whose excess over the ordinary only a share persists."""
    return ORDINARY_RATE + persistence * (rate - ORDINARY_RATE)


def standard_error(size: Floats) -> Floats:
    """Return the standard error of a trouble rate near the borderline, where verdicts are decided."""
    return np.sqrt(BORDERLINE_RATE * (1 - BORDERLINE_RATE) / (size + MEMBER_PRIOR))


def excess_error(size: Floats, success: Floats) -> Floats:
    """Return what partners who fail more often than ordinary ones add to the standard error of a rate."""
    theirs, ordinary = (1 - factor * (1 - BORDERLINE_RATE) for factor in (success, 1 - ORDINARY_RATE))
    excess: Floats = standard_error(size) * np.maximum(np.sqrt(theirs / ordinary) - 1, 0)
    return excess


def reputation_of(rate: Floats) -> Floats:
    """Map a trouble rate to the scale of the thresholds: 1 for none, and Ind at the borderline."""
    # Doing better than others at a poor site gives a rate below 0. A soft floor keeps such members in order.
    floored = np.logaddexp(0, rate * 50) / 50
    reputation: Floats = np.exp(np.log(BORDERLINE_REPUTATION) * (floored / BORDERLINE_RATE) ** 2)
    return reputation


def spread_of(error: Floats) -> Floats:
    """Map the standard error of a rate to that of a reputation, by the scale's slope at the borderline."""
    slope = -2 * BORDERLINE_REPUTATION * np.log(BORDERLINE_REPUTATION) / BORDERLINE_RATE
    spread: Floats = np.minimum(slope * error, WIDEST_SPREAD)
    return spread


def log_likelihood_ratio(size: Floats, observed: Floats, expected: Floats) -> Floats:
    """Return the binomial log-likelihood of the observed rate, less that of the expected one."""
    seen, usual = np.clip(observed, TINY, 1 - TINY), np.clip(expected, 0.01, 0.99)
    ratio: Floats = size * (seen * np.log(seen / usual) + (1 - seen) * np.log((1 - seen) / (1 - usual)))
    return ratio


def exception_probability(log_ratio: Floats) -> Floats:
    """Return the posterior probability of an exception, given its log-likelihood ratio."""
    return logistic(log_ratio - EXCEPTION_LOG_ODDS)


def logistic(log_odds: Floats) -> Floats:
    probability: Floats = (1 + np.tanh(log_odds / 2)) / 2
    return probability
