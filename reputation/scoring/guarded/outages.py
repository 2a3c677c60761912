"""The days on which a provider's users had clearly more trouble than is usual there."""

import numpy as np

from reputation.scoring.evidence import Flags, Floats, Integers, distinct, pair_keys, run_starts
from reputation.scoring.guarded import model
from reputation.scoring.guarded.daily import DailyCounts

FEWEST_USERS = 3


def outage_keys(provider: Integers, day: Integers) -> Integers:
    """Return one integer for each provider's day, which sorts by provider."""
    return pair_keys(provider, day.astype(np.uint32))


def find_outages(counts: DailyCounts, row_size: Floats, row_trouble: Floats) -> tuple[Integers, Flags]:
    """Return the sorted `outage_keys` of the outages, and which rows lie in one.

    The counts are a part from `by_providers`, with what its `for_user` returns.
    """
    site, site_day = _site_days(counts)
    size, trouble, troubled_users = (
        np.bincount(site_day, each, len(site)) for each in (row_size, row_trouble, row_trouble > 0)
    )
    # One user's bad day is no outage, so each day is tested without its worst user.
    worst = np.zeros(len(site))
    np.maximum.at(worst, site_day, row_trouble)
    observed = (trouble - worst) / (size - worst + model.TINY)

    is_shared, is_outage = troubled_users >= FEWEST_USERS, np.zeros(len(site), dtype=bool)
    for _ in range(2):  # the first pass takes the worst days out of what is usual
        sums = (np.bincount(site, each * ~is_outage).astype(np.float64) for each in (trouble, size))
        usual = model.shrunk_rate(*sums)[site]
        log_ratio = model.log_likelihood_ratio(size - worst, observed, usual)
        is_outage = is_shared & (observed > usual) & (log_ratio > model.EXCEPTION_LOG_ODDS)
    in_outage = is_outage[site_day]
    return distinct(outage_keys(counts.provider[in_outage], counts.day[in_outage])), in_outage


def _site_days(counts: DailyCounts) -> tuple[Integers, Integers]:
    """Number the providers' days. Return the provider's number for each day, and the day's for each row."""
    if not len(counts):
        return np.zeros(0, dtype=np.int64), np.zeros(0, dtype=np.int64)
    starts, day = run_starts(counts.provider), counts.day.astype(np.int64) - counts.day.min()
    span = int(day.max()) + 1
    site_day = np.repeat(np.arange(len(starts)) * span, np.diff(starts, append=len(counts))) + day
    if len(starts) * span <= len(counts):  # idle days then cost less than sorting would
        return np.arange(len(starts) * span) // span, site_day
    worked, site_day = np.unique(site_day, return_inverse=True)
    return worked // span, site_day
