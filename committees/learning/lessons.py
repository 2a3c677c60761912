"""Teaching a learning table: by an opinion on a case, or by correcting a row."""

from django.db import transaction

from committees.learning.dealings import Outcomes, outcomes_of
from committees.learning.models import Lesson
from committees.learning.tables import has_enough_jobs, table_of
from committees.models import Opinion, Representative
from committees.permissions import represents
from committees.policy.policies import current_policy
from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.members.actors import Actor, require


@transaction.atomic
def correct(actor: Actor, representative: Representative, member_id: int, judgment: str) -> None:
    """Give a row another judgment. It keeps the record that the representative was looking at."""
    _begin(actor, representative)
    if judgment not in Lesson.Judgment:
        raise Refusal(f"A judgment is one of {', '.join(Lesson.Judgment.values)}.", field="judgment")
    row = next((row for row in table_of(representative) if row.member_id == member_id), None)
    if row is None:
        raise Refusal("That member is not in your learning table.", field="member")
    _teach(representative, member_id, judgment, Lesson.Origin.CORRECTION, row.outcomes)
    # The entries name no member: the VO's log would show strangers, and members can download their entries.
    record(
        actor,
        "learning.corrected",
        "Corrected a row of their learning table",
        vo=representative.vo,
        before={"judgment": row.judgment},
        after={"judgment": judgment, **row.outcomes._asdict()},
    )


@transaction.atomic
def forget(actor: Actor, representative: Representative, member_id: int) -> None:
    """Drop a correction or an opinion from the table, so that the row follows the records again."""
    _begin(actor, representative)
    deleted, _ = representative.lessons.filter(member=member_id).delete()
    if not deleted:
        raise Conflict("Your table has no correction or opinion on that member.")
    record(actor, "learning.reset", "Reset a row of their learning table", vo=representative.vo)


def learn_from(opinion: Opinion) -> None:
    """Add an opinion to the representative's table, unless its subject has too few jobs."""
    vo, member_id = opinion.application.vo, opinion.application.member_id
    representative = vo.representatives.filter(member=opinion.author_id).first()
    outcomes = outcomes_of([member_id])[member_id]
    if representative and has_enough_jobs(outcomes, current_policy(vo)):
        _teach(representative, member_id, opinion.judgment, Lesson.Origin.OPINION, outcomes)


def _begin(actor: Actor, representative: Representative) -> None:
    is_theirs = actor.is_member(representative.member) and represents(actor, representative.vo)
    require(is_theirs, "Only a representative can change their learning table.")
    lock(representative)


def _teach(
    representative: Representative, member_id: int, judgment: str, origin: str, jobs: Outcomes
) -> None:
    values = {"judgment": judgment, "origin": origin, **jobs._asdict()}
    representative.lessons.update_or_create(member_id=member_id, defaults=values)
