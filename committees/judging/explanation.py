"""A stored verdict in words and rows. It reads nothing that could have changed since."""

from dataclasses import dataclass
from math import isnan

import numpy as np
from django.db.models import QuerySet
from django.utils.text import capfirst

from committees.fuzzy import aggregation
from committees.judging import wording
from committees.judging.rows import ROW, Source
from committees.models import Outcome, Policy, Seat, Sitting, Verdict
from reputation.scoring.evidence import Floats
from vomes.db import compiled
from vomes.wording import counted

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
    """Say what was found and why. It names no representative, and so suits the member too."""
    policy, evidence = verdict.sitting.policy, verdict.evidence
    jobs = counted(verdict.interactions, "job")
    if verdict.is_withheld:
        return {
            Reason.NO_COMMITTEE: "There is no committee to judge the case.",
            Reason.CONTESTED_CLAIM: "Someone else also holds or claims one of the logins or certificates.",
            Reason.UNCONFIRMED_CLAIM: (
                "A login has not been confirmed for this VO, so its jobs cannot count yet."
            ),
            Reason.TOO_LITTLE_EVIDENCE: (
                f"Too little evidence: {jobs} on record, and the policy asks for {policy.least_interactions}."
            ),
            Reason.ALL_ABSTAIN: "No representative has anything to judge by yet.",
        }[Reason(verdict.reason)]
    shares = f"{verdict.reliable:.0%} reliable, {verdict.unreliable:.0%} unreliable"
    if verdict.reason == Reason.DIVIDED:
        return f"The committee is divided: {shares}; a verdict needs over {policy.threshold:.0%}."
    is_thin = verdict.interactions < policy.least_interactions
    if not is_thin and wording.recent_jobs(evidence):
        return _summarize_jobs(verdict)
    basis = "opinions given in person" if is_thin else f"{jobs} with a reputation of {verdict.reputation:.2f}"
    if verdict.outcome == Outcome.UNDECIDED:
        return f"The committee is unsure ({shares}), going by {basis}."
    degree = getattr(verdict, verdict.outcome)
    return f"The committee found the record {verdict.outcome} ({degree:.0%}), going by {basis}."


def _summarize_jobs(verdict: Verdict) -> str:
    policy, went = verdict.sitting.policy, wording.how_jobs_went(verdict.evidence)
    if verdict.lacks_jobs:
        sides = (f"above the {policy.rel:g} that the policy asks for", f"below {policy.rel:g}")
        side = sides[verdict.reputation < policy.rel]
        jobs = "these jobs count for less, and so" if verdict.discounts else "so few jobs"
        return (
            f"Too few jobs to be sure: {went}. The reputation of {verdict.reputation:.2f} is {side}, "
            f"but {jobs} leave a wide margin of doubt."
        )
    sources = np.frombuffer(verdict.judgments, dtype=ROW)["source"]
    in_person = np.isin(sources, [Source.OPINION, Source.OVERRIDDEN]).any()
    finding = (
        "The record is neither clearly good nor clearly poor"
        if verdict.outcome == Outcome.UNDECIDED
        else f"The committee found the record {verdict.outcome}"
    )
    if verdict.outcome == Outcome.RELIABLE:
        went = wording.how_many_went_well(verdict.evidence)
    if in_person:
        return f"{finding}, counting what representatives said in person. {capfirst(went)}."
    if verdict.outcome != Outcome.RELIABLE and wording.is_no_worse_than_usual(verdict.evidence):
        jobs = counted(verdict.interactions, "job")
        return (
            f"{finding}, going by a reputation of {verdict.reputation:.2f} from all {jobs}, although {went}."
        )
    if verdict.outcome == Outcome.UNDECIDED and verdict.reputation < policy.unr:
        return (
            f"The record is poor, but not beyond doubt: {went}. The reputation of {verdict.reputation:.2f} "
            f"is below {policy.unr:g}, but the next jobs may well go better."
        )
    return f"{finding}: {went}."


def remedy(verdict: Verdict) -> str:
    """Say what would change a verdict that is not reliable, or "" if that is not known."""
    needed = verdict.evidence.get("good_jobs_needed")
    if needed is None:
        return ""
    return f"About {needed:,} more jobs that finish in time, a few a day, would make the record reliable."


def explain(verdict: Verdict) -> list[str]:
    """Return the sentences that follow the summary: which jobs, what did not count, and what would help."""
    if verdict.outcome == Outcome.RELIABLE:
        return []
    said = [wording.which_jobs(verdict.evidence), *wording.excuses(verdict.evidence), remedy(verdict)]
    return [sentence for sentence in said if sentence]


def needs_only_more_jobs(verdict: Verdict) -> bool:
    """Tell whether nothing but more jobs stands between the member and a reliable verdict."""
    policy = verdict.sitting.policy
    is_promising = verdict.lacks_jobs and verdict.reputation >= policy.rel
    return is_promising or verdict.interactions < policy.least_interactions


def voices(verdict: Verdict) -> list[Voice]:
    seats = compiled.rows(_seats, verdict.sitting)  # compiled for the case page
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


def _seats(sitting: Sitting) -> QuerySet[Seat]:
    return sitting.seats.select_related("member")


def fold_strangers(heard: list[Voice]) -> list[list[Voice]]:
    """Put in one group those who share no job with the member and judged alike. Others stand alone."""
    groups: dict[object, list[Voice]] = {}
    for position, voice in enumerate(heard):
        is_stranger = not voice.shared and not voice.tipped and voice.source in ("computed", "abstained")
        groups.setdefault((voice.degrees, voice.combined) if is_stranger else position, []).append(voice)
    return sorted(groups.values(), key=len)


def _pivotal(verdict: Verdict, degrees: Floats, weights: list[float]) -> list[bool]:
    """Tell for each seat whether the committee without it finds otherwise."""
    if verdict.is_withheld:
        return [False] * len(weights)
    policy: Policy = verdict.sitting.policy
    without_each = np.repeat(degrees[None], len(weights), axis=0)
    without_each[np.diag_indices(len(weights))] = np.nan
    found = aggregation.decide(aggregation.combine(without_each, weights, policy.operator), policy.threshold)
    return [outcome != verdict.outcome for outcome in found.tolist()]
