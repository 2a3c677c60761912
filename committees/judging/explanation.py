"""A stored verdict in words and rows. It reads nothing that could have changed since."""

from dataclasses import dataclass
from math import isnan

import numpy as np

from committees.fuzzy import aggregation
from committees.judging.rows import ROW, Source
from committees.models import Outcome, Policy, Seat, Verdict
from reputation.scoring.evidence import Floats

Reason = Verdict.Reason


@dataclass(frozen=True)
class Voice:
    """One representative's part in a verdict. Never shown to the member who was judged."""

    seat: Seat
    source: str
    shared: int
    local: float
    combined: float | None
    degrees: tuple[float, ...] | None
    # Without them the outcome would have been another.
    tipped: bool


def summarize(verdict: Verdict) -> str:
    """One sentence that names no representative, and so suits the member too."""
    policy = verdict.sitting.policy
    jobs = f"{verdict.interactions:,} job{'' if verdict.interactions == 1 else 's'}"
    is_thin = verdict.interactions < policy.least_interactions
    basis = "opinions given in person" if is_thin else f"{jobs} with a reputation of {verdict.reputation:.2f}"
    if verdict.outcome == Outcome.RELIABLE:
        return f"The committee found the record reliable ({verdict.reliable:.0%}), going by {basis}."
    if verdict.outcome == Outcome.UNRELIABLE:
        return f"The committee found the record unreliable ({verdict.unreliable:.0%}), going by {basis}."
    shares = f"{verdict.reliable:.0%} reliable, {verdict.unreliable:.0%} unreliable"
    return {
        Reason.NO_COMMITTEE: "There is no committee to judge the case.",
        Reason.CONTESTED_CLAIM: "Someone else also holds or claims one of the logins or certificates.",
        Reason.UNCONFIRMED_CLAIM: "A login has not been confirmed for this VO, so its jobs cannot count yet.",
        Reason.TOO_LITTLE_EVIDENCE: (
            f"Too little evidence: {jobs} on record, and the policy asks for {policy.least_interactions}."
        ),
        Reason.ALL_ABSTAIN: "No representative has anything to judge by yet.",
        Reason.DIVIDED: f"The committee is divided: {shares}; a verdict needs over {policy.threshold:.0%}.",
        Reason.UNSURE: f"The committee is unsure ({shares}), going by {basis}.",
    }[Reason(verdict.reason)]


def lacks_evidence(verdict: Verdict) -> bool:
    """Tell whether the member has run too few jobs for the committee to judge."""
    return verdict.interactions < verdict.sitting.policy.least_interactions


def voices(verdict: Verdict) -> list[Voice]:
    seats = list(verdict.sitting.seats.select_related("member"))
    rows = np.frombuffer(verdict.judgments, dtype=ROW)
    pivotal = _pivotal(verdict, rows["degrees"].astype(np.float64), [seat.weight for seat in seats])
    return [
        Voice(
            seat=seat,
            source=Source(source).name.lower(),
            shared=shared,
            local=local,
            combined=None if isnan(combined) else combined,
            degrees=None if isnan(degrees[0]) else tuple(degrees.tolist()),
            tipped=tipped,
        )
        for seat, (source, shared, local, combined, degrees), tipped in zip(
            seats, rows.tolist(), pivotal, strict=True
        )
    ]


def _pivotal(verdict: Verdict, degrees: Floats, weights: list[float]) -> list[bool]:
    """For each seat, whether the committee without it finds otherwise."""
    if verdict.is_withheld:
        return [False] * len(weights)
    policy: Policy = verdict.sitting.policy
    without_each = np.repeat(degrees[None], len(weights), axis=0)
    without_each[np.diag_indices(len(weights))] = np.nan
    found = aggregation.decide(aggregation.combine(without_each, weights, policy.operator), policy.threshold)
    return [outcome != verdict.outcome for outcome in found.tolist()]
