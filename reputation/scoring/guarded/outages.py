"""The days on which a provider's users had clearly more trouble than is usual there."""

import numpy as np

from reputation.scoring.evidence import Integers, pair_keys, run_starts, sort_with_order
from reputation.scoring.guarded import model
from reputation.scoring.guarded.daily import DailyCounts

FEWEST_USERS = 3


def outage_keys(provider: Integers, day: Integers) -> Integers:
    """Return one integer for each provider's day, which sorts by provider."""
    return pair_keys(provider, day.astype(np.uint32))


def find_outages(counts: DailyCounts) -> Integers:
    """Return the sorted `outage_keys` of the outages in merged counts."""
    return np.concatenate([_outages(part) for _, part in counts.by_providers()])


def _outages(counts: DailyCounts) -> Integers:
    keys, site_day = _site_days(counts)
    site = np.unique(keys >> 32, return_inverse=True)[1]
    row_size, row_trouble = counts.for_user()
    size, trouble = np.bincount(site_day, row_size), np.bincount(site_day, row_trouble)
    is_shared = np.bincount(site_day, row_trouble > 0) >= FEWEST_USERS
    # One user's bad day is no outage, so each day is tested without its worst user.
    worst = np.zeros(len(keys))
    np.maximum.at(worst, site_day, row_trouble)
    observed = (trouble - worst) / (size - worst + model.TINY)

    is_outage = np.zeros(len(keys), dtype=bool)
    for _ in range(2):  # the first pass takes the worst days out of what is usual
        sums = (np.bincount(site, each * ~is_outage).astype(np.float64) for each in (trouble, size))
        usual = model.shrunk_rate(*sums)[site]
        log_ratio = model.log_likelihood_ratio(size - worst, observed, usual)
        is_outage = is_shared & (observed > usual) & (log_ratio > model.EXCEPTION_LOG_ODDS)
    outages: Integers = keys[is_outage]
    return outages


def _site_days(counts: DailyCounts) -> tuple[Integers, Integers]:
    """Return the distinct `outage_keys` of the rows, and each row's place among them."""
    days = counts.day.astype(np.int64) - counts.day.min(initial=0)
    keys = counts.provider * (days.max(initial=0) + 1) + days
    order = sort_with_order(keys)
    starts, places = run_starts(keys), np.empty_like(order)
    places[order] = np.repeat(np.arange(len(starts)), np.diff(starts, append=len(keys)))
    firsts = order[starts]
    return outage_keys(counts.provider[firsts], counts.day[firsts]), places
