"""A list puts its members in groups, and creates those that are new. It takes nobody out of one."""

from collections.abc import Collection

from committees.rosters.ledger import ImportLedger
from committees.rosters.steps import Listed
from vomes.db.bulk import in_values
from vomes.groups.joining import add_many
from vomes.groups.models import Group, GroupMembership
from vomes.groups.names import lineage
from vomes.groups.structure import ensure_groups
from vomes.members.models import Member
from vomes.organizations.models import VO

TAKEN_OUT = "the member has been taken out of a group since an earlier list, and was not put back."


def add_to_groups(ledger: ImportLedger, listed: Listed) -> None:
    vo = ledger.vo
    if not any(entry.groups for entry in listed.values()):
        return
    current = set(vo.memberships.current().values_list("member", flat=True))
    named = {member: entry for member, entry in listed.items() if member.pk in current}
    known = set(vo.groups.values_list("pk", flat=True))
    groups = ensure_groups(
        ledger.actor, vo, dict.fromkeys(name for entry in named.values() for name in entry.groups)
    )
    present = set(GroupMembership.objects.filter(group__vo=vo).values_list("member", "group"))
    taken_out = ledger.made_before(GroupMembership, "group_id") - present
    wanted: dict[Member, list[Group]] = {member: [] for member in named}
    for member, entry in named.items():
        for name in entry.groups:
            line = [groups[step.lower()] for step in lineage(name)]
            if any((member.pk, group.pk) in taken_out for group in line):
                ledger.note(entry.place, TAKEN_OUT)
            else:
                wanted[member] += line
    rows = add_many(ledger.actor, vo, wanted)
    for row in rows:
        ledger.made(row.member, row, "member_id", "group_id")
        if row.group.pk not in known:
            known.add(row.group.pk)
            ledger.made(row.member, row.group, "name")
            ledger.counts["groups"] += 1
    ledger.counts["grouped"] = len({row.member for row in rows})


def take_back(vo: VO, membership_ids: Collection[int], group_ids: Collection[int]) -> None:
    """Delete the rows that a list made, except the parents of what has been added since."""
    rows = GroupMembership.objects.filter(group__vo=vo)
    made = rows.filter(pk__in=in_values(membership_ids))
    others = rows.exclude(pk__in=in_values(membership_ids)).values_list("member", "group__name")
    needed = {(member, parent) for member, name in others for parent in lineage(name)}
    spare = [pk for pk, *row in made.values_list("pk", "member", "group__name") if tuple(row) not in needed]
    rows.filter(pk__in=in_values(spare)).delete()
    unused = vo.groups.filter(pk__in=in_values(group_ids), memberships=None, managers=None, requests=None)
    staying = vo.groups.exclude(pk__in=unused).values_list("name", flat=True)
    parents = {parent for name in staying for parent in lineage(name)}
    vo.groups.filter(pk__in=in_values(group.pk for group in unused if group.name not in parents)).delete()
