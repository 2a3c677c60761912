"""Estimating every member's terms from all the records.

Whether a member is credible and sound depends on who else is, so the fit starts from the trusted members
and is refined in rounds.
"""

from dataclasses import replace

import numpy as np

from reputation.scoring.evidence import Flags, Floats, Integers
from reputation.scoring.guarded import model
from reputation.scoring.guarded.model import TINY
from reputation.scoring.guarded.pairs import Pairs
from reputation.scoring.guarded.terms import (
    Terms,
    adjustments,
    dispersion_of,
    drift_and_persistence,
    influence,
    pair_effects,
    standing_of,
    usual_rate,
)

ROUNDS = 10
# If less than this share of all work is connected to anyone trusted, the other members all start equal.
LEAST_CONNECTED = 0.01
# A pair with an unvetted partner counts for at most this many times that partner's usual pair.
PAIR_HEADROOM = 4
# The share of a member's work that is believed, against the usual share, for no reach and for full reach.
UNREACHED, REACHED = 0.35, 0.65
# The trouble seen with a member, against what their partners cause elsewhere: too little, and enough.
IMPLAUSIBLE, PLAUSIBLE = 0.7, 0.85
# The multiplier of that test's likelihood ratio, and the troubled jobs that trusted partners start with.
LENIENCE, TRUSTED_PRIOR = 8, 2
# Where so little trouble is to be expected, there is none to hide.
NEGLIGIBLE_RATES = 0.01, 0.03
# Log-odds of a sound record: for each standard error below the borderline, and for being trusted.
STEEPNESS, TRUSTED_LOG_ODDS = 4, 3
# How far above the borderline a record is still sound: in drifts, times the share that does not persist.
SOUND_DRIFT = 3.5
# The trouble rates at which a vetted provider is still sound, and no longer.
WORKING, FAILING = 0.5, 0.7


def fit(pairs: Pairs, trusted: Integers, vetted: Integers) -> Terms:
    """Return the terms of `pairs.members`. A vetted provider is credible, and sound unless it fails."""
    volume = pairs.total(pairs.size) + TINY
    component, is_vetted = pairs.components(), np.isin(pairs.members, vetted)
    seeds = (np.isin(pairs.members, trusted) | is_vetted) & (volume > TINY)
    is_connected = np.isin(component, component[seeds])
    if volume[is_connected].sum() < LEAST_CONNECTED * volume.sum():
        seeds |= ~is_connected
    terms = _with_usual(pairs, _starting_terms(pairs, seeds, is_vetted))
    if_vetted = np.interp(_plain_rate(pairs), [WORKING, FAILING], [1, 0])
    crowding, dispersion = np.zeros(len(seeds)), dispersion_of(pairs, terms)
    for round_number in range(ROUNDS):
        sides = adjustments(pairs, terms, dispersion=dispersion)
        believed = sides.weight * pairs.size
        size = believed * sides.success
        trouble = size - believed + sides.weight * pairs.trouble
        evidence = pairs.total(size)
        rate = model.shrunk_rate(pairs.total(trouble), evidence)
        drift, persistence = drift_and_persistence(pairs, sides)

        reach = np.where(seeds, 1, _reach(pairs.total(believed), volume, component))
        credibility = reach * _plausibility(pairs, size, trouble, seeds)
        allowance = SOUND_DRIFT * drift * (1 - persistence)
        clearance = model.BORDERLINE_RATE + allowance - model.carried_over(rate, persistence)
        log_odds = STEEPNESS * clearance / model.standard_error(evidence) + TRUSTED_LOG_ODDS * seeds
        soundness = model.logistic(log_odds - crowding)
        # Half-steps, or two members who discredit each other would take turns for ever.
        credibility = np.where(is_vetted, 1, (terms.credibility + credibility) / 2)
        soundness = np.where(is_vetted, if_vetted, soundness)
        soundness = (terms.soundness + soundness) / 2 if round_number else soundness

        crowding = _crowding(pairs, credibility, soundness, sides.success)
        terms = replace(
            terms, credibility=credibility, soundness=soundness, usual_partner_mix=np.exp(-crowding)
        )
        # Until a partner's usual trouble is known, all pairs with a failing one look like exceptions.
        typical = 1 - pair_effects(pairs, sides, rate)[1] if round_number >= ROUNDS // 2 else 1.0
        terms = _with_usual(pairs, terms, typical)
    return terms


def _plain_rate(pairs: Pairs) -> Floats:
    """Return the trouble rate of everyone's jobs with each member, before any blame is shared."""
    weight = influence(pairs, 1)
    trouble, size = (pairs.total_as_partner(weight * each) for each in (pairs.trouble, pairs.size))
    return usual_rate(trouble, size) * (pairs.total(pairs.size > 0) > 1)  # one user's word is not enough


def _starting_terms(pairs: Pairs, seeds: Flags, is_vetted: Flags) -> Terms:
    ones = np.ones(len(seeds))
    return Terms(
        credibility=seeds.astype(np.float64),
        soundness=ones,
        usual_partner_mix=ones,
        pair_cap=np.where(is_vetted, np.inf, 1),
        size=ones,
        trouble=ones,
        drift_variance=pairs.total_as_partner(pairs.drift_variance),
        job_variance=pairs.total_as_partner(pairs.job_variance),
        jobs=pairs.total_as_partner(pairs.jobs),
        troubled=pairs.total_as_partner(pairs.troubled),
    )


def _with_usual(pairs: Pairs, terms: Terms, typical: Floats | float = 1.0) -> Terms:
    """Add what is usual with each member, going by their credible, sound and `typical` partners."""
    standing = standing_of(pairs, terms)
    usual_pair = np.exp(_partners_mean(pairs, pairs.log_size, standing))
    weight = influence(pairs, standing) * typical
    return replace(
        terms,
        pair_cap=np.where(terms.is_vetted, np.inf, PAIR_HEADROOM * usual_pair),
        size=pairs.total_as_partner(weight * pairs.size),
        trouble=pairs.total_as_partner(weight * pairs.trouble),
    )


def _partners_mean(pairs: Pairs, values: Floats, standing: Floats) -> Floats:
    """Return each member's mean over the sides where they are the partner, weighted by `standing`."""
    return pairs.total_as_partner(standing * values) / (pairs.total_as_partner(standing) + TINY)


def _reach(believed: Floats, volume: Floats, component: Integers) -> Floats:
    """Return 1 if a usual share of a member's work is with believed partners, and 0 if little is.

    Usual is measured among the connected members whom belief has reached, so that neither a crowd of
    fake accounts nor an unrelated site moves it.
    """
    share = believed / volume
    usual = (np.bincount(component, share * believed) + TINY) / (np.bincount(component, believed) + TINY)
    reach: Floats = np.interp(share / usual[component], [UNREACHED, REACHED], [0, 1])
    return reach


def _plausibility(pairs: Pairs, size: Floats, trouble: Floats, seeds: Flags) -> Floats:
    """Return 1, unless a member's partners have far less trouble with them than they cause elsewhere.

    A member with whom the trusted do as much better is simply good.
    """
    elsewhere = np.maximum(pairs.total(size)[pairs.subject] - size, 0)
    known = 1 / (elsewhere + model.PARTNER_PRIOR)
    weight = known * elsewhere
    seen = weight * pairs.trouble
    due = known * np.maximum(pairs.total(trouble)[pairs.subject] - trouble, 0) * pairs.size
    is_trusted = seeds[pairs.subject]
    by_trusted = [pairs.total_as_partner(each * is_trusted) + TRUSTED_PRIOR for each in (seen, due)]

    jobs = pairs.total_as_partner(weight * pairs.size) + TINY
    observed = pairs.total_as_partner(seen) / jobs
    expected = pairs.total_as_partner(due) / jobs * np.minimum(by_trusted[0] / by_trusted[1], 1) + TINY
    # The test is lenient, since to doubt an honest witness costs only a little evidence.
    log_ratio = LENIENCE * model.log_likelihood_ratio(jobs, observed, expected)
    is_exception = model.exception_probability(log_ratio) * np.interp(expected, NEGLIGIBLE_RATES, [0, 1])
    plausibility: Floats = 1 - is_exception * np.interp(observed / expected, [IMPLAUSIBLE, PLAUSIBLE], [1, 0])
    return plausibility


def _crowding(pairs: Pairs, credibility: Floats, soundness: Floats, success: Floats) -> Floats:
    """Return the log-likelihood ratio that a member works with unsound partners more than their peers do."""
    work = pairs.size * credibility[pairs.partner] * success
    volume = pairs.total(work) + TINY
    share = pairs.total(work * (1 - soundness[pairs.partner])) / volume
    of_peers = _partners_mean(pairs, share[pairs.subject], (credibility * soundness)[pairs.subject])
    usual = np.clip(pairs.total(work * of_peers[pairs.partner]) / volume, 0.01, 0.99)
    return model.log_likelihood_ratio(volume, share, usual) * (share > usual)
