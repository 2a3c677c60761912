"""Choosing thresholds from the past."""

from dataclasses import replace
from itertools import product

import numpy as np

from committees.fuzzy.committee import Accuracy, accuracy
from committees.fuzzy.thresholds import DEFAULT_STANCES, Stance
from committees.judging.previews import thresholds_by_rank
from committees.models import Policy
from committees.track_record.replays import track_record
from committees.track_record.results import TrackRecord

# The most that a suggestion aims to allow of each, and what a point beyond that costs.
# Turning away a good scientist is the worst of the three.
AIMS = {"wronged": (0.02, 10), "let_down": (0.06, 2), "undecided": (0.15, 1)}
# Among thresholds that do about equally well, those nearest the defaults win: the past may hold no cheat.
COST_OF_MOVING = 0.05
STEPS = np.arange(-6, 5) * 0.05
FEWEST_FOLLOWED = 20


def suggest_thresholds(policy: Policy) -> tuple[Stance, bool]:
    """Return thresholds, and whether they come from the track record. Without one they go by rank."""
    record = track_record(policy)
    if record is None or record.cases.is_followed.sum() < FEWEST_FOLLOWED:
        return thresholds_by_rank(policy), False
    return best_stance(policy, record), True


def best_stance(policy: Policy, record: TrackRecord) -> Stance:
    """Return the thresholds nearest the defaults that meet `AIMS` on the past, or that come closest."""
    default = replace(DEFAULT_STANCES[policy.method], alpha=policy.alpha)

    def cost(stance: Stance) -> float:
        # Representatives with thresholds of their own keep them.
        stances = [
            replace(stance, alpha=each.alpha) if replace(each, alpha=policy.alpha) == policy.stance else each
            for each in record.committee.stances
        ]
        outcomes = replace(record.committee, stances=stances).outcomes(record.cases.scores)
        moved = abs(stance.unr - default.unr) + abs(stance.rel - default.rel)
        return _shortfall(accuracy(record.cases, outcomes)) + COST_OF_MOVING * moved

    return min(_candidates(default), key=cost)


def _candidates(default: Stance) -> list[Stance]:
    middle = (default.ind - default.unr) / (default.rel - default.unr)
    ends = product((default.unr + STEPS).tolist(), (default.rel + STEPS).tolist())
    return [
        Stance(default.alpha, round(unr, 2), round(unr + middle * (rel - unr), 2), round(rel, 2))
        for unr, rel in ends
        if unr >= 0 and unr + 0.04 < rel <= 1
    ]


def _shortfall(found: Accuracy) -> float:
    return float(sum(cost * max((getattr(found, name) or 0) - aim, 0) for name, (aim, cost) in AIMS.items()))
