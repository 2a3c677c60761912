"""How far the jobs of each pair can be believed, and how much of their trouble is the partner's doing.

A member is a credible witness if trusted members work with them (directly or through other credible
members), their own record is sound, and their successes are not piled up on a few partners. Each of
these depends on who else is credible, so belief starts at the trusted members and is refined in rounds.
A witness who is merely poor still gets a hearing, where nothing suggests that the jobs were staged.
"""

from dataclasses import dataclass

import numpy as np

from reputation.scoring.evidence import Flags, Floats
from reputation.scoring.guarded import scale
from reputation.scoring.guarded.dealings import Dealings

ROUNDS = 10
TINY = 1e-9

# A pair counts up to this multiple of a large pair of the witness's; large is this quantile.
LARGE_PAIR, HEADROOM = 0.9, 1.5
# How many trusted partners a witness's other partners are worth, in telling its usual pair size.
OTHER_PARTNERS = 3
PILING_PENALTY = 6

# The share of a member's jobs that is believed, against the usual share, for no reach and for full reach.
UNREACHED, REACHED = 0.2, 0.5
REACH_KEPT = 0.7

# Log-odds of being a sound witness: for each standard error below the line, and for being in a VO.
STEEPNESS, BENEFIT_OF_DOUBT = 4, 3
# Never 0, so that a site which fails all its users is still found out.
LEAST_SOUNDNESS = 0.01

# What a job with a poor witness counts for, if neither party has unusually many such jobs.
POOR_WITNESS = 0.6
# Standard errors above the usual share of such jobs at which that starts to fade, and is gone.
PLAIN, CROWDED = 0, 2

# A partner is taken to be ordinary until about this many jobs say otherwise.
PARTNER_START = 20


@dataclass(frozen=True)
class Trusted:
    """For each member: in good standing of a VO; a provider that the operator has vetted."""

    in_vo: Flags
    vetted: Flags

    @property
    def either(self) -> Flags:
        return self.in_vo | self.vetted


@dataclass(frozen=True)
class Testimony:
    # For each member, from 0 to 1.
    reach: Floats
    credibility: Floats
    # For each side of each pair, from 0 to 1.
    kept: Floats  # the share of the pair's jobs that is within the witness's habits
    belief: Floats  # what each of its jobs counts for in the end
    partner: Floats  # the chance that the witness does its own part of a job
    line: float


def weigh(dealings: Dealings, trusted: Trusted) -> Testimony:
    witness = dealings.witness
    seeds = trusted.either & (dealings.total(dealings.size) > 0)
    if not seeds.any():  # with nobody to start from, everyone starts equal
        seeds = np.ones_like(seeds)
    habits = _Habits(dealings, seeds)
    reach = credibility = seeds.astype(np.float64)
    soundness = None
    hearing = plainness = np.zeros(len(seeds))
    for _ in range(ROUNDS):
        kept = habits.kept(credibility, trusted.vetted)
        vouched = credibility[witness] * kept
        belief = vouched + hearing[witness] * plainness[dealings.subject] * kept
        partner = _partners(dealings, vouched)
        expected = dealings.total(belief * dealings.weight * partner)
        successes = dealings.total(belief * dealings.good)
        line = scale.line_for(expected, successes)
        testimony = Testimony(reach, credibility, kept, belief, partner, line)

        # Half-steps, or two members who discredit each other would take turns for ever.
        latest = _soundness(expected, successes, line, trusted.in_vo)
        soundness = latest if soundness is None else (soundness + latest) / 2
        reach = np.where(seeds, 1, np.maximum(REACH_KEPT * reach, habits.reach(vouched)))
        standing, plainness = reach * habits.evenness(kept), habits.plainness(soundness)
        # Among many poor witnesses, a borderline record loses the benefit of the doubt.
        credibility = np.where(trusted.vetted, 1, standing * soundness ** (2 - plainness))
        hearing = np.where(trusted.vetted, 0, POOR_WITNESS * standing * (1 - soundness) * plainness)
    return testimony


def _partners(dealings: Dealings, vouched: Floats) -> Floats:
    """How the witness does with all other credible members, allowing for their own ordinary trouble."""
    ordinary, witness = 1 - scale.ORDINARY, dealings.witness
    weight, good = vouched * dealings.weight, vouched * dealings.good
    went_well = (dealings.total(good) + PARTNER_START * ordinary**2)[witness] - good[::-1]
    out_of = (dealings.total(weight) + PARTNER_START)[witness] - weight[::-1]
    return np.minimum(went_well / (out_of * ordinary), 1)


def _soundness(expected: Floats, good: Floats, line: float, in_vo: Flags) -> Floats:
    errors = np.sqrt(line * (1 - line) / (expected + scale.START_WEIGHT))
    odds = STEEPNESS * (line - scale.trouble_rate(expected, good, line)) / errors + BENEFIT_OF_DOUBT * in_vo
    soundness: Floats = np.maximum((1 + np.tanh(odds / 2)) / 2, LEAST_SOUNDNESS)
    return soundness


class _Habits:
    """Who works with whom and how often, set against what is usual around the trusted members."""

    def __init__(self, dealings: Dealings, seeds: Flags) -> None:
        self.dealings = dealings
        self.volume = dealings.total(dealings.size) + TINY
        self.size = np.maximum(dealings.size, 1)
        self.log_size = np.log(self.size)
        self.praise = dealings.size * (1 - dealings.troubled / np.maximum(dealings.jobs, 1))
        with_seed = seeds[dealings.witness]
        self.seed_pairs = dealings.total(with_seed)
        self.seed_logs = dealings.total(with_seed * self.log_size)
        self.seed_volume = dealings.total(with_seed * dealings.size)
        beyond_usual = (self.log_size - self._usual(seeds.astype(np.float64))[dealings.witness])[with_seed]
        large = np.quantile(beyond_usual, LARGE_PAIR) if beyond_usual.size else 0
        self.headroom = HEADROOM * np.exp(max(large, 0))

    def _usual(self, credibility: Floats) -> Floats:
        """The mean log size of each member's pairs, mainly those with trusted members."""
        total, credible = self.dealings.total, credibility[self.dealings.witness]
        others = total(credible * self.log_size) / (total(credible) + TINY)
        return (self.seed_logs + OTHER_PARTNERS * others) / (self.seed_pairs + OTHER_PARTNERS)

    def kept(self, credibility: Floats, vetted: Flags) -> Floats:
        most = np.where(vetted, np.inf, np.exp(self._usual(credibility)) * self.headroom)
        return np.minimum(most[self.dealings.witness] / self.size, 1)

    def evenness(self, kept: Floats) -> Floats:
        """1 unless a member gives an unusual share of their successes to a few partners."""
        even = 1 - self.dealings.total(self.praise * (1 - kept[::-1])) / self.volume
        usual = scale.weighted_median(even, self.seed_volume) + TINY
        return np.minimum(even / usual, 1) ** PILING_PENALTY

    def plainness(self, soundness: Floats) -> Floats:
        """1 unless a member has more of their jobs with poor witnesses than is usual."""
        with_poor = self.dealings.total(self.dealings.size * (1 - soundness)[self.dealings.witness])
        usual = scale.weighted_median(with_poor / self.volume, soundness * self.seed_volume)
        excess = (with_poor - usual * self.volume) / np.sqrt(self.volume * usual * (1 - usual) + 1)
        plainness: Floats = np.interp(excess, [PLAIN, CROWDED], [1, 0])
        return plainness

    def reach(self, belief: Floats) -> Floats:
        """Measured against those whom belief has reached, so that a crowd of fake accounts moves nothing."""
        believed = self.dealings.total(self.dealings.size * belief)
        share = believed / self.volume
        usual = (share @ believed + TINY) / (believed.sum() + TINY)
        reach: Floats = np.interp(share / usual, [UNREACHED, REACHED], [0, 1])
        return reach
