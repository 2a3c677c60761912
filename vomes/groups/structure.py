"""Making and deleting groups, and naming their managers."""

from collections.abc import Iterable

from django.db import transaction
from django.urls import reverse

from vomes.audit.log import Change, record, record_many
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.groups.models import Group, GroupManager, GroupMembership
from vomes.groups.names import clean_name, lineage
from vomes.mail.outbox import queue_mail
from vomes.members.accounts import way_in
from vomes.members.actors import Actor, require
from vomes.members.models import Member
from vomes.members.texts import clean_prose
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.organizations.vos import require_open

MOST_GROUPS = 5000


@transaction.atomic
def create_group(actor: Actor, vo: VO, name: str, description: str = "") -> Group:
    """Create a group or role, and any of its parents that are missing."""
    _begin(actor, vo)
    name = clean_name(name, vo.slug, vo.name)
    if not name:
        raise Refusal("Give a name below the VO's own.", field="name")
    if vo.groups.filter(name__iexact=name).exists():
        raise Conflict(f"There is already a group or role called {name}.", field="name")
    group = ensure_groups(actor, vo, [name])[name.lower()]
    describe_group(actor, group, description)
    return group


def ensure_groups(actor: Actor, vo: VO, names: Iterable[str]) -> dict[str, Group]:
    """Create those of these clean names that are new, and return all the VO's groups by name in lower case.

    The caller has checked that the actor may, and holds the VO's lock.
    """
    groups, new = {group.name.lower(): group for group in vo.groups.all()}, []
    for name in names:
        parent = f"/{vo.slug}"
        for step in lineage(name):
            # A child spells its parents as they were first spelled.
            if step.lower() not in groups:
                new.append(Group(vo=vo, name=f"{parent}/{step.rpartition('/')[2]}"))
                groups[step.lower()] = new[-1]
            parent = groups[step.lower()].name
    if new and len(groups) > MOST_GROUPS:
        raise Refusal(f"A VO has at most {MOST_GROUPS:,} groups and roles.", field="name")
    Group.objects.bulk_create(new)
    changes = [Change(None, after={"group": group.name}) for group in new]
    record_many(actor, "group.created", "Created a group", changes, vo=vo)
    return groups


@transaction.atomic
def describe_group(actor: Actor, group: Group, description: str) -> None:
    _begin(actor, group.vo)
    description = clean_prose(description, "The description", "description", required=False)
    if description != group.description:
        group.description = description
        group.save(update_fields=["description"])
        after = {"group": group.name, "description": description}
        record(actor, "group.changed", "Described a group", vo=group.vo, after=after)


@transaction.atomic
def delete_group(actor: Actor, group: Group) -> None:
    """Delete a group with all the groups and roles below it. Its members stay in the VO."""
    _begin(actor, group.vo)
    doomed = Group.objects.within(group)
    rows = GroupMembership.objects.filter(group=group).select_related("member")
    changes = [Change(row.member, before={"groups": group.name}) for row in rows]
    record_many(actor, "group.left", "Took a member out of a group", changes, vo=group.vo)
    before = {"groups": ", ".join(doomed.values_list("name", flat=True))}
    record(actor, "group.deleted", "Deleted a group", vo=group.vo, before=before)
    doomed.delete()


@transaction.atomic
def add_manager(actor: Actor, group: Group, member: Member) -> GroupManager:
    vo = group.vo
    _begin(actor, vo)
    if not vo.memberships.in_good_standing().filter(member=member).exists():
        raise Refusal(f"Only a member of {vo} in good standing can manage a group.", field="member")
    manager, is_new = GroupManager.objects.get_or_create(group=group, member=member)
    if not is_new:
        raise Conflict(f"{member} already manages {group}.", field="member")
    record(
        actor, "group.manager_added", "Named a manager", vo=vo, subject=member, after={"group": group.name}
    )
    path = way_in(member, reverse("groups:group", args=[vo.slug, group.pk]))
    queue_mail(member.email, "group_manager_added", {"group": group, "member": member, "path": path})
    return manager


@transaction.atomic
def remove_manager(actor: Actor, group: Group, member: Member) -> None:
    _begin(actor, group.vo)
    if not group.managers.filter(member=member).delete()[0]:
        raise Conflict(f"{member} does not manage {group}.")
    before = {"group": group.name}
    record(actor, "group.manager_removed", "Removed a manager", vo=group.vo, subject=member, before=before)


def _begin(actor: Actor, vo: VO) -> None:
    require(administers(actor, vo))
    lock(vo)
    require_open(vo)
