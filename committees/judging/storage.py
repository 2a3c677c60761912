"""Keeping findings, so that a verdict can be explained after everything else has changed."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from datetime import datetime
from itertools import repeat

import numpy as np

from committees.judging.evaluation import Findings
from committees.judging.evidence import evidence_of
from committees.judging.rows import ROW
from committees.models import Outcome, Seat, Sitting, Verdict
from reputation.models import Method
from reputation.scoring.guarded.discounts import discounts_of
from reputation.stored import explain, fits
from vomes.db.bulk import insert_columns
from vomes.members.models import Infrastructure


def store(findings: Findings, earlier: Mapping[int, str] | None = None) -> Sitting:
    """Store a sitting with its seats and one verdict for each subject. `earlier` is the last review's."""
    hearing, infrastructure = findings.hearing, Infrastructure.current()
    sitting = Sitting.objects.create(
        policy=hearing.policy,
        beta=infrastructure.beta,
        start_value=infrastructure.start_value,
        start_weight=infrastructure.start_weight,
        fitted_at=_fitted_at(findings),
    )
    Seat.objects.bulk_create(
        Seat(
            sitting=sitting, position=position, member_id=each.member_id, weight=each.weight, **asdict(stance)
        )
        for position, (each, stance) in enumerate(zip(findings.representatives, hearing.stances, strict=True))
    )
    _store_verdicts(sitting, findings, earlier)
    return sitting


def _fitted_at(findings: Findings) -> datetime | None:
    if findings.hearing.policy.method != Method.GUARDED:
        return None
    return findings.own_jobs.fit.made_at if findings.own_jobs else fits.made_at()


def _discounts(findings: Findings) -> list[list[str]]:
    subjects, method = findings.hearing.subjects, findings.hearing.policy.method
    if findings.own_jobs and method == Method.GUARDED:
        found = discounts_of(findings.own_jobs.assessment)
    else:
        found = explain(subjects, method)
    return [found.get(member, []) for member in subjects]


def _store_verdicts(sitting: Sitting, findings: Findings, earlier: Mapping[int, str] | None) -> None:
    hearing, judgments, scores = findings.hearing, findings.judgments, findings.hearing.scores
    rows = np.empty(findings.sources.shape, dtype=ROW)
    rows["source"], rows["shared"], rows["local"] = findings.sources, scores.shared, scores.local_value
    rows["combined"], rows["degrees"] = judgments.combined, judgments.rows
    # Reading the jobs of all whom a review finds reliable would take many times as long as the review.
    evidence = evidence_of(findings, (np.array(findings.outcomes) != Outcome.RELIABLE) | (earlier is None))
    details = map(judgments.details, range(len(hearing.subjects)))
    reliable, indeterminate, unreliable = findings.degrees.T.tolist()
    insert_columns(
        Verdict,
        sitting_id=repeat(sitting.pk),
        member_id=hearing.subjects,
        outcome=findings.outcomes,
        earlier_outcome=[earlier.get(member, "") for member in hearing.subjects] if earlier else repeat(""),
        reason=findings.reasons,
        reliable=reliable,
        indeterminate=indeterminate,
        unreliable=unreliable,
        reputation=scores.global_value.tolist(),
        spread=scores.global_spread.tolist(),
        interactions=scores.interactions.tolist(),
        discounts=[json.dumps(said) if said else "[]" for said in _discounts(findings)],
        evidence=[json.dumps(each) if each else "{}" for each in evidence],
        judgments=[row.tobytes() for row in rows],
        details=[json.dumps(each) if each else "{}" for each in details],
    )
