"""Learning tables. They are worked out from the records each time; only a representative's word is stored."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from committees.fuzzy import knn, thresholds
from committees.learning.dealings import Outcomes, outcomes_of, partners_of
from committees.learning.models import Lesson
from committees.models import Opinion, Policy, Representative
from committees.policy.policies import current_policy
from reputation.stored import read_scores

MOST_PARTNERS = 200
DEALINGS = "dealings"


@dataclass(frozen=True)
class ClassifiedMember:
    """A row of a learning table.

    `origin` is "dealings", or that of a lesson. A row that is ignored has no degree above 0.
    """

    member_id: int
    outcomes: Outcomes
    degrees: Sequence[float]
    origin: str

    @property
    def judgment(self) -> str:
        if not any(self.degrees):
            return Lesson.Judgment.IGNORED.value
        return Opinion.Judgment.values[int(np.argmax(self.degrees))]


def table_of(representative: Representative) -> list[ClassifiedMember]:
    policy = current_policy(representative.vo)
    return tables_of(policy, [representative.member_id], [representative.stance_under(policy)])[0]


def tables_of(
    policy: Policy, observers: Sequence[int], stances: Sequence[thresholds.Stance]
) -> list[list[ClassifiedMember]]:
    """Return each observer's closest partners, classified by their stance and then by their lessons.

    One job says too little of a partner to learn from, so the stance weighs it with their reputation.
    """
    partners = {observer: _closest(shared) for observer, shared in partners_of(observers).items()}
    outcomes = outcomes_of({member for members in partners.values() for member in members})
    known = [member for member, jobs in outcomes.items() if has_enough_jobs(jobs, policy)]
    _, judged = thresholds.judge(read_scores(policy.method, known, observers), stances)
    degrees = dict(zip(known, judged.tolist(), strict=True))
    tables = {
        observer: {
            member: ClassifiedMember(member, outcomes[member], degrees[member][column], DEALINGS)
            for member in partners[observer]
            if member in degrees
        }
        for column, observer in enumerate(observers)
    }
    lessons = Lesson.objects.filter(representative__vo=policy.vo, representative__member__in=observers)
    for lesson in lessons.select_related("representative").order_by("pk"):
        tables[lesson.representative.member_id][lesson.member_id] = _taught(lesson)
    return [list(table.values()) for table in tables.values()]


def has_enough_jobs(outcomes: Outcomes, policy: Policy) -> bool:
    """Tell whether a member has enough jobs to be judged, and so to learn from."""
    return sum(outcomes) >= max(policy.least_interactions, 1)


def classifier_of(rows: Sequence[ClassifiedMember], policy: Policy) -> knn.Classifier:
    degrees = np.array([row.degrees for row in rows], dtype=np.float64).reshape(-1, 3)
    points = knn.shares([row.outcomes for row in rows])
    return knn.Classifier(points, degrees, policy.neighbours, policy.fuzzifier, knn.REACH)


def _closest(shared: Counter[int]) -> list[int]:
    return sorted(shared, key=lambda member: (-shared[member], member))[:MOST_PARTNERS]


def _taught(lesson: Lesson) -> ClassifiedMember:
    degrees = [float(lesson.judgment == each) for each in Opinion.Judgment]
    return ClassifiedMember(
        lesson.member_id, Outcomes(lesson.in_time, lesson.late, lesson.failed), degrees, lesson.origin
    )
