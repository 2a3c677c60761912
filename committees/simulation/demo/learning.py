"""Learning representatives for the demo."""

from committees.learning.lessons import correct
from committees.learning.models import Lesson
from committees.learning.tables import table_of
from committees.models import Policy
from committees.policy.policies import change_policy
from vomes.members.actors import SYSTEM, Actor
from vomes.organizations.models import VO


def fill_learning(vo: VO) -> None:
    """Have a VO with a committee judge by fuzzy k-NN, and each representative settle one doubtful row."""
    change_policy(SYSTEM, vo, judge=Policy.Judge.FKNN)
    for representative in vo.representatives.sitting():
        if table := table_of(representative):
            doubtful = min(table, key=lambda row: max(row.degrees))
            actor = Actor(member=representative.member)
            correct(actor, representative, doubtful.member_id, Lesson.Judgment.INDETERMINATE)
