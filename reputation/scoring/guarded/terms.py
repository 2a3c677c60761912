"""What the fit knows about each member, and what follows from that for the jobs of a pair."""

from dataclasses import dataclass

import numpy as np

from reputation.scoring.evidence import Columns, Flags, Floats
from reputation.scoring.guarded import model
from reputation.scoring.guarded.model import BORDERLINE_RATE, ORDINARY_RATE, PARTNER_PRIOR, TINY
from reputation.scoring.guarded.pairs import Pairs

# The trouble of a job between two ordinary members.
ORDINARY_PAIR_RATE = 1 - (1 - ORDINARY_RATE) ** 2
# A pair needs about this many jobs before its own record can stand apart from its subject's.
FEWEST_PAIR_JOBS = 5


@dataclass(frozen=True)
class Terms(Columns):
    """One entry for each member. With all zeros, nothing that a member says counts."""

    # From 0 to 1.
    credibility: Floats  # that their jobs really happened as recorded
    soundness: Floats  # that their own record is good
    usual_partner_mix: Floats  # 1 unless unusually much of their work is with unsound partners
    pair_cap: Floats  # the most that one pair with them counts for, in independent jobs; infinite if vetted
    # Sums over those who worked with them, so that any one of those can be left out.
    size: Floats
    trouble: Floats
    drift_variance: Floats
    job_variance: Floats
    jobs: Floats
    troubled: Floats

    @property
    def is_vetted(self) -> Flags:
        return np.isinf(self.pair_cap)


@dataclass(frozen=True)
class Adjustments:
    """For each side of `Pairs`: what the partner's terms say, without the subject's own part in them."""

    weight: Floats  # what each job counts for, from 0 to 1
    success: Floats  # the partner's success factor
    dispersion: Floats  # the drift variance of the partner's users, over one job's variance


def adjustments(
    pairs: Pairs, terms: Terms, fitted: Pairs | None = None, dispersion: Floats | None = None
) -> Adjustments:
    """Apply terms, which follow `pairs.members`. A subject's result needs only that subject's pairs.

    If jobs have come since the terms were fitted, `fitted` has the same sides without them. Pass `dispersion`
    if it is known already.
    """
    subject, partner, fitted = pairs.subject, pairs.partner, fitted or pairs
    own = influence(fitted, standing_of(pairs, terms))
    size = np.maximum(terms.size[partner] - own * fitted.size, 0)
    trouble = np.clip(terms.trouble[partner] - own * fitted.trouble, 0, size)
    success = np.minimum((1 - usual_rate(trouble, size)) / (1 - ORDINARY_RATE), 1)

    # Jobs with an unsound partner are noisier, and may be staged if either party has unusually many.
    if_unsound = (success * terms.usual_partner_mix[subject] * terms.usual_partner_mix[partner]) ** 2
    sound, capped = terms.soundness[partner], np.minimum(terms.pair_cap[partner] / (pairs.size + TINY), 1)
    weight = terms.credibility[partner] * capped * (sound + (1 - sound) * if_unsound)
    return Adjustments(weight, success, dispersion_of(fitted, terms) if dispersion is None else dispersion)


def dispersion_of(fitted: Pairs, terms: Terms) -> Floats:
    """Return `Adjustments.dispersion`, which no round of the fit changes."""
    subject, partner = fitted.subject, fitted.partner
    drift = np.maximum(terms.drift_variance[partner] - fitted.drift_variance, 0)
    variance = np.maximum(terms.job_variance[partner] - fitted.job_variance, 0)
    # A provider's record moves with its own users, whom nobody else may know.
    of_users = terms.drift_variance / (terms.job_variance + BORDERLINE_RATE) * terms.is_vetted
    dispersion = np.maximum(drift / (variance + BORDERLINE_RATE), of_users[subject])
    capped: Floats = np.minimum(dispersion, model.MOST_DISPERSION)
    return capped


def usual_rate(trouble: Floats, size: Floats) -> Floats:
    """Shrink a partner's rate toward the ordinary, by a prior that gives way when the rate is far from it."""
    excess, size = trouble - ORDINARY_PAIR_RATE * size, size + TINY
    z_squared = excess**2 / (size * ORDINARY_PAIR_RATE * (1 - ORDINARY_PAIR_RATE))
    prior = PARTNER_PRIOR / np.maximum(z_squared / (2 * model.EXCEPTION_LOG_ODDS), 1) ** 2
    rate: Floats = ORDINARY_PAIR_RATE + excess / (size + prior)
    return rate


def standing_of(pairs: Pairs, terms: Terms) -> Floats:
    """Return for each side how far its subject shows what is usual. A vetted partner's jobs are all real."""
    credibility = np.maximum(terms.credibility[pairs.subject], terms.is_vetted[pairs.partner])
    standing: Floats = credibility * terms.soundness[pairs.subject]
    return standing


def influence(pairs: Pairs, standing: Floats | float) -> Floats:
    """Return each job's weight in what is usual with its partner, which no heavy user may dominate."""
    return standing / (1 + pairs.size / PARTNER_PRIOR)


def believed_means(pairs: Pairs, sides: Adjustments, *columns: Floats) -> list[Floats]:
    """Return each member's means of values of their sides, by how much each side counts."""
    believed = sides.weight * pairs.size
    total = pairs.total(believed) + TINY
    return [pairs.total(believed * values) / total for values in columns]


def drift_and_persistence(pairs: Pairs, sides: Adjustments) -> tuple[Floats, Floats]:
    """Return how far each member's rate may drift, and the share of it that lasts, going by their sites."""
    dispersion, success = believed_means(pairs, sides, sides.dispersion, sides.success)
    # The drift of a member who has trouble half of the time, which is the widest.
    drift = np.sqrt(dispersion) / 2 / np.maximum(success, 0.5)
    persistence = model.HALVING_DISPERSION / (model.HALVING_DISPERSION + dispersion)
    return drift, persistence


def pair_effects(pairs: Pairs, sides: Adjustments, rate: Floats) -> tuple[Floats, Floats]:
    """Return by how much each side's trouble rate exceeds its subject's, and the chance that this is real."""
    observed = pairs.trouble / (pairs.size + TINY)
    expected = 1 - (1 - rate[pairs.subject]) * sides.success
    # The test is lenient: all that a representative can do alone is to send a case to a person.
    differs = model.exception_probability(2 * model.log_likelihood_ratio(pairs.size, observed, expected))
    has_enough = pairs.size**2 / (pairs.size**2 + FEWEST_PAIR_JOBS**2)
    return (observed - expected) / sides.success, differs * has_enough
