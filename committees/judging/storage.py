"""Keeping findings, so that a verdict can be explained after everything else has changed."""

import json
from collections.abc import Mapping
from dataclasses import asdict
from itertools import repeat

import numpy as np

from committees.judging.evaluation import Findings
from committees.judging.rows import ROW
from committees.models import Seat, Sitting, Verdict
from reputation.stored import explain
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
    )
    Seat.objects.bulk_create(
        Seat(
            sitting=sitting, position=position, member_id=each.member_id, weight=each.weight, **asdict(stance)
        )
        for position, (each, stance) in enumerate(zip(findings.representatives, hearing.stances, strict=True))
    )
    _store_verdicts(sitting, findings, earlier or {})
    return sitting


def _store_verdicts(sitting: Sitting, findings: Findings, earlier: Mapping[int, str]) -> None:
    hearing, judgments, scores = findings.hearing, findings.judgments, findings.hearing.scores
    rows = np.empty(findings.sources.shape, dtype=ROW)
    rows["source"], rows["shared"], rows["local"] = findings.sources, scores.shared, scores.local_value
    rows["combined"], rows["degrees"] = judgments.combined, judgments.rows
    discounts = explain(hearing.subjects, hearing.policy.method)
    details = map(judgments.details, range(len(hearing.subjects)))
    reliable, indeterminate, unreliable = findings.degrees.T.tolist()
    insert_columns(
        Verdict,
        sitting_id=repeat(sitting.pk),
        member_id=hearing.subjects,
        outcome=findings.outcomes,
        earlier_outcome=[earlier.get(member, "") for member in hearing.subjects],
        reason=findings.reasons,
        reliable=reliable,
        indeterminate=indeterminate,
        unreliable=unreliable,
        reputation=scores.global_value.tolist(),
        spread=scores.global_spread.tolist(),
        interactions=scores.interactions.tolist(),
        discounts=[json.dumps(said) if said else "[]" for said in discounts.values()],
        judgments=[row.tobytes() for row in rows],
        details=[json.dumps(each) if each else "{}" for each in details],
    )
