"""Keeping findings, so that a verdict can be explained after everything else has changed."""

from dataclasses import asdict

import numpy as np

from committees.judging.evaluation import Findings
from committees.judging.rows import ROW
from committees.models import Seat, Sitting, Verdict
from reputation.scores import explain
from vomes.members.models import Infrastructure


def store(findings: Findings) -> Sitting:
    """Store a sitting with its seats and one verdict for each subject."""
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
    Verdict.objects.bulk_create(_verdicts(sitting, findings), batch_size=1000)
    return sitting


def _verdicts(sitting: Sitting, findings: Findings) -> list[Verdict]:
    hearing, judgments, scores = findings.hearing, findings.judgments, findings.hearing.scores
    rows = np.empty(findings.sources.shape, dtype=ROW)
    rows["source"], rows["shared"], rows["local"] = findings.sources, scores.shared, scores.local_value
    rows["combined"], rows["degrees"] = judgments.combined, judgments.rows
    discounts = explain(hearing.subjects, hearing.policy.method)
    return [
        Verdict(
            sitting=sitting,
            member_id=member,
            outcome=findings.outcomes[index],
            reason=findings.reasons[index],
            reliable=findings.degrees[index, 0],
            indeterminate=findings.degrees[index, 1],
            unreliable=findings.degrees[index, 2],
            reputation=scores.global_value[index],
            spread=scores.global_spread[index],
            interactions=scores.interactions[index],
            discounts=discounts.get(member, []),
            judgments=rows[index].tobytes(),
            details=judgments.details(index),
        )
        for index, member in enumerate(hearing.subjects)
    ]
