"""Permission checks that pages, the API and the domain functions share."""

from vomes.members.actors import Actor
from vomes.organizations.models import VO


def reaches(actor: Actor, vo: VO) -> bool:
    """Return False for a token that is bound to another VO, and otherwise True."""
    return actor.only_vo_id in (None, vo.pk)


def administers(actor: Actor, vo: VO) -> bool:
    if not reaches(actor, vo):
        return False
    return actor.has_full_access or (
        actor.member is not None and vo.administrators.filter(member=actor.member).exists()
    )


def belongs_to(actor: Actor, vo: VO) -> bool:
    """Return whether the actor is a member, even a suspended or lapsed one."""
    return (
        actor.member is not None
        and reaches(actor, vo)
        and vo.memberships.current().filter(member=actor.member).exists()
    )
