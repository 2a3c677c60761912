"""Reading groups, for pages and feeds."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet

from vomes.db.bulk import in_values
from vomes.errors import Refusal
from vomes.groups.models import Group, GroupManager, GroupMembership, GroupRequest, InGroupQuerySet
from vomes.groups.names import clean_name
from vomes.members.actors import Actor
from vomes.members.models import Member
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers, reaches


def find_group(vo: VO, text: str) -> Group | None:
    """Return the group or role of this name, or None if the name is that of the VO itself."""
    name = clean_name(text, vo.slug, vo.name)
    group = vo.groups.filter(name__iexact=name).first()
    if name and group is None:
        raise Refusal(f"{vo} has no group or role called {name}.", field="groups")
    return group


def groups_by_member(vo: VO, member_ids: Iterable[int] | None = None) -> dict[int, list[Group]]:
    """Return each member's groups and roles, parents first and whatever their standing, in two queries."""
    groups, found = {group.pk: group for group in vo.groups.all()}, defaultdict(list)
    rows = GroupMembership.objects.filter(group__vo=vo)
    if member_ids is not None:
        rows = rows.filter(member__in=in_values(member_ids))
    for member, group in rows.values_list("member", "group"):
        # A group made between the two queries is left for the next reading.
        if group in groups:
            found[member].append(groups[group])
    return {member: sorted(theirs, key=str) for member, theirs in found.items()}


def groups_as_seen_by(vo: VO, member: Member | None) -> QuerySet[Any]:
    """Return the VO's groups, annotated with whether the member is in each (`is_mine`) or `is_asked`."""
    own = {"group": OuterRef("pk"), "member": member}
    return vo.groups.annotate(
        is_mine=Exists(GroupMembership.objects.filter(**own)),
        is_asked=Exists(GroupRequest.objects.filter(**own)),
    )


def keeps_list(actor: Actor, group: Group) -> bool:
    """Tell whether the actor is an administrator of the VO or a manager of this very group."""
    return administers(actor, group.vo) or _managers(actor, group.vo).filter(group=group).exists()


def keeps_some_list(actor: Actor, vo: VO) -> bool:
    return administers(actor, vo) or _managers(actor, vo).exists()


def _managers(actor: Actor, vo: VO) -> InGroupQuerySet:
    rows = GroupManager.objects.in_good_standing().filter(group__vo=vo, member=actor.member)
    return rows if reaches(actor, vo) else rows.none()
