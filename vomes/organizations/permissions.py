"""Named predicates, which pages, the API and the changes themselves all ask."""

from vomes.members.actors import Actor
from vomes.organizations.models import VO


def reaches(actor: Actor, vo: VO) -> bool:
    """False for a token that is bound to another VO."""
    return actor.only_vo_id in (None, vo.pk)


def administers(actor: Actor, vo: VO) -> bool:
    if not reaches(actor, vo):
        return False
    return actor.has_full_access or (
        actor.member is not None and vo.administrators.filter(member=actor.member).exists()
    )


def belongs_to(actor: Actor, vo: VO) -> bool:
    """True of a suspended or lapsed member too, who still has things to do here."""
    return (
        actor.member is not None
        and reaches(actor, vo)
        and vo.memberships.current().filter(member=actor.member).exists()
    )
