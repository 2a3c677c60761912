"""Joining and leaving groups, and asking to join."""

from collections.abc import Iterable, Mapping, Sequence

from django.db import transaction
from django.db.models import F, QuerySet
from django.urls import reverse

from vomes.audit.log import Change, record, record_many
from vomes.db.bulk import in_values
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.groups.lookups import find_group, keeps_list
from vomes.groups.models import Group, GroupManager, GroupMembership, GroupRequest
from vomes.mail.outbox import queue_mail
from vomes.members.accounts import way_in
from vomes.members.actors import Actor, require
from vomes.members.models import Member
from vomes.members.texts import clean_prose, clean_reason
from vomes.organizations.models import VO
from vomes.organizations.notices import acting_administrators
from vomes.organizations.permissions import reaches
from vomes.organizations.vos import require_open

MOST_REQUESTS = 20


@transaction.atomic
def add_member(actor: Actor, group: Group, member: Member) -> GroupMembership:
    """Put a member of the VO in a group, and so in its parents."""
    vo = group.vo
    require(keeps_list(actor, group))
    _lock_open(group)
    if not vo.memberships.current().filter(member=member).exists():
        raise Refusal(f"Only a member of {vo} can be in its groups.", field="member")
    if not add_many(actor, vo, {member: Group.objects.containing(group)}):
        raise Conflict(f"{member} is already in {group}.", field="member")
    queue_mail(member.email, "group_joined", {"group": group, "member": member})
    return GroupMembership.objects.get(group=group, member=member)


def add_many(actor: Actor, vo: VO, wanted: Mapping[Member, Iterable[Group]]) -> list[GroupMembership]:
    """Put members in groups, whose parents are among them, and return the rows that are new.

    The caller has checked that the actor may, and holds the VO's lock.
    """
    theirs = {"group__vo": vo, "member__in": in_values(member.pk for member in wanted)}
    present = set(GroupMembership.objects.filter(**theirs).values_list("member", "group"))
    rows, changes = [], []
    for member, groups in wanted.items():
        if new := sorted({group for group in groups if (member.pk, group.pk) not in present}, key=str):
            rows += [GroupMembership(group=group, member=member) for group in new]
            changes.append(Change(member, after={"groups": ", ".join(map(str, new))}))
    GroupMembership.objects.bulk_create(rows)
    GroupRequest.objects.filter(group__memberships__member=F("member"), **theirs).delete()
    record_many(actor, "group.joined", "Put a member in a group", changes, vo=vo)
    return rows


@transaction.atomic
def remove_member(actor: Actor, group: Group, member: Member) -> None:
    """Take a member out of a group, and so out of the groups and roles below it."""
    require(keeps_list(actor, group) or (actor.is_member(member) and reaches(actor, group.vo)))
    _lock_open(group)
    if not _take_out(actor, group.vo, member, Group.objects.within(group)):
        raise Conflict(f"{member} is not in {group}.")
    if not actor.is_member(member):
        queue_mail(member.email, "group_left", {"group": group, "member": member})


def leave_all(actor: Actor, vo: VO, member: Member) -> None:
    """Drop all that a former member had in a VO's groups, so that coming back brings no role with it."""
    _take_out(actor, vo, member, vo.groups.all())
    for model in GroupManager, GroupRequest:
        model.objects.filter(group__vo=vo, member=member).delete()


@transaction.atomic
def ask_to_join(actor: Actor, group: Group, text: str = "") -> GroupRequest:
    vo, member = group.vo, actor.member
    is_member = member is not None and vo.memberships.in_good_standing().filter(member=member).exists()
    require(is_member and reaches(actor, vo), "Only a member in good standing can ask to join a group.")
    assert member is not None
    _lock_open(group)
    if group.memberships.filter(member=member).exists() or group.requests.filter(member=member).exists():
        raise Conflict(f"You are in {group}, or have asked to be.")
    _check_count(member.group_requests.filter(group__vo=vo).count() + 1)
    request = _store_request(actor, group, member, clean_prose(text, "A note", "text", required=False))
    announce(request)
    return request


@transaction.atomic
def withdraw_request(actor: Actor, group: Group, member: Member) -> None:
    require(actor.is_member(member) and reaches(actor, group.vo))
    _lock_open(group)
    if not group.requests.filter(member=member).delete()[0]:
        raise Conflict("This request no longer waits for an answer.")
    before = {"group": group.name}
    record(actor, "group.withdrawn", "Withdrew a request to join", vo=group.vo, subject=member, before=before)


def ask_when_applying(actor: Actor, vo: VO, member: Member, names: Sequence[str]) -> None:
    """Note the groups that an applicant asks for, in place of any from an earlier application."""
    _check_count(len(names))
    member.group_requests.filter(group__vo=vo).delete()
    for group in {group for name in names if (group := find_group(vo, name))}:
        _store_request(actor, group, member, "")


def announce(request: GroupRequest) -> None:
    """Mail a request to the group's managers, or if it has none to the administrators."""
    group, member = request.group, request.member
    managers = group.managers.in_good_standing().exclude(member=member).exclude(member__email="")
    readers = [each.member for each in managers.select_related("member")]
    context = {"request": request, "group": group, "member": member}
    page = reverse("groups:group", args=[group.vo.slug, group.pk])
    for reader in readers or acting_administrators(group.vo, except_for=member):
        queue_mail(reader.email, "group_requested", context | {"path": way_in(reader, page)})


@transaction.atomic
def answer_request(actor: Actor, request: GroupRequest, *, grant: bool, reason: str = "") -> None:
    group, member = request.group, request.member
    require(keeps_list(actor, group))
    _lock_open(group)
    if not GroupRequest.objects.in_good_standing().contains(request):
        raise Conflict("This request no longer waits for an answer.")
    if grant:
        add_member(actor, group, member)
        return
    reason, after = clean_reason(reason), {"group": group.name}
    request.delete()
    record(
        actor,
        "group.refused",
        "Refused a request to join",
        vo=group.vo,
        subject=member,
        reason=reason,
        after=after,
    )
    queue_mail(member.email, "group_refused", {"group": group, "member": member, "reason": reason})


def _store_request(actor: Actor, group: Group, member: Member, text: str) -> GroupRequest:
    after = {"group": group.name}
    record(actor, "group.requested", "Asked to join a group", vo=group.vo, subject=member, after=after)
    return GroupRequest.objects.create(group=group, member=member, text=text)


def _check_count(requests: int) -> None:
    if requests > MOST_REQUESTS:
        raise Refusal(f"Ask for at most {MOST_REQUESTS} groups at a time.", field="groups")


def _take_out(actor: Actor, vo: VO, member: Member, groups: QuerySet[Group]) -> bool:
    rows = member.group_memberships.filter(group__in=groups)
    if names := sorted(rows.values_list("group__name", flat=True)):
        rows.delete()
        before = {"groups": ", ".join(names)}
        record(actor, "group.left", "Took a member out of a group", vo=vo, subject=member, before=before)
    return bool(names)


def _lock_open(group: Group) -> None:
    lock(group.vo)
    require_open(group.vo)
    if not Group.objects.contains(group):
        raise Conflict(f"{group} has just been deleted.")
