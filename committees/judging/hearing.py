"""What a judge is given and gives back. A policy names the judge that its representatives go by."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from django.utils.module_loading import import_string

from committees.fuzzy import thresholds
from committees.models import Policy
from reputation.scoring.evidence import Floats, Scores


@dataclass(frozen=True)
class Hearing:
    """n subjects before p representatives, both as member ids. The policy may be an unsaved draft."""

    policy: Policy
    subjects: Sequence[int]
    observers: Sequence[int]
    stances: Sequence[thresholds.Stance]
    scores: Scores


@dataclass(frozen=True)
class Judgments:
    """Each representative's degrees (n, p, 3), where a row of NaN abstains, and the value (n, p) behind them.

    `details` gives the JSON to store with the verdict on the subject at an index.
    """

    rows: Floats
    combined: Floats
    details: Callable[[int], Mapping[str, object]] = lambda index: {}


Judge = Callable[[Hearing], Judgments]

JUDGES = {
    Policy.Judge.THRESHOLDS: "committees.judging.hearing.judge_by_thresholds",
    Policy.Judge.FKNN: "committees.learning.judge.judge_by_neighbours",
    Policy.Judge.INCREMENTAL: "committees.judging.incremental.judge_by_trust",
}


def hear(hearing: Hearing) -> Judgments:
    judge: Judge = import_string(JUDGES[Policy.Judge(hearing.policy.judge)])
    return judge(hearing)


def judge_by_thresholds(hearing: Hearing) -> Judgments:
    combined, rows = thresholds.judge(hearing.scores, hearing.stances)
    return Judgments(rows, combined)
