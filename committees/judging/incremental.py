"""Representatives who judge by incremental trust."""

import numpy as np

from committees.fuzzy.thresholds import Stance
from committees.judging.hearing import Hearing, Judgments
from reputation.incremental.opinions import opinions
from reputation.scoring.evidence import Floats
from reputation.scoring.experience import LIMIT
from reputation.scoring.incremental import Model
from reputation.scoring.mamdani import degrees


def judge_by_trust(hearing: Hearing) -> Judgments:
    """Judge by each representative's trust, read as degrees by the paper's own fuzzy sets."""
    policy, scores = hearing.policy, hearing.scores
    model = Model(policy.trust_reputation, policy.trust_combination, policy.trust_forgetting)
    shape = len(hearing.subjects), len(hearing.observers)
    trust, direct, heard, rows = np.empty(shape), np.empty(shape), np.empty(shape), np.empty((*shape, 3))
    for row, found in enumerate(opinions(model, hearing.subjects, hearing.observers)):
        for column, opinion in enumerate(found):
            at, own = (row, column), opinion.direct
            if scores.overridden[at]:
                own = _as_direct_trust(scores.local_value[at], hearing.stances[column])
            trust[at], direct[at], heard[at] = model.combine(own, opinion.reputation), own, opinion.reputation
            rows[at] = np.nan if own is None and opinion.reputation is None else degrees(trust[at])
    return Judgments(
        rows,
        trust,
        lambda row: {"incremental": {"direct": _stored(direct[row]), "reputation": _stored(heard[row])}},
    )


def _as_direct_trust(override: float, stance: Stance) -> float:
    """Map an override from the scale of reputation, by the representative's thresholds."""
    return float(np.interp(override, [stance.unr, stance.ind, stance.rel], [-LIMIT, 0, LIMIT]))


def _stored(values: Floats) -> list[float | None]:
    return [None if np.isnan(value) else round(value, 4) for value in values.tolist()]
