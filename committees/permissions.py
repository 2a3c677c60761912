"""Who may do what to a VO's cases."""

from django.db.models import QuerySet

from committees.models import Representative, Verdict
from vomes.db import compiled
from vomes.members.actors import Actor, require
from vomes.members.models import Member
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers, reaches


def represents(actor: Actor, vo: VO) -> bool:
    if actor.member is None or not reaches(actor, vo):
        return False
    return compiled.count(_seat, vo, actor.member) > 0  # compiled for the case page and the inbox


def _seat(vo: VO, member: Member) -> QuerySet[Representative]:
    return vo.representatives.sitting().filter(member=member)


def sees_cases(actor: Actor, vo: VO) -> bool:
    return administers(actor, vo) or represents(actor, vo)


def visible_verdicts(actor: Actor, vo: VO) -> QuerySet[Verdict]:
    """Return the verdicts that the actor may read. Check `sees_cases` first.

    Those of reviews are for administrators alone.
    """
    verdicts = Verdict.objects.filter(sitting__policy__vo=vo)
    return verdicts if administers(actor, vo) else verdicts.filter(sitting__review=None)


def require_impartial_administrator(actor: Actor, vo: VO, subject: Member) -> None:
    require(administers(actor, vo))
    require_impartial(actor, subject)


def require_impartial(actor: Actor, subject: Member) -> None:
    require(not actor.is_member(subject), "Nobody judges their own case. Leave it to someone else.")
