"""Taking a list back. Whatever has been changed or relied on since is left as it is."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from typing import Any

from django.apps import apps
from django.db.models import ForeignObjectRel, Model

from committees.rosters.ledger import RowChange, save_all, values_of
from committees.rosters.models import Roster
from committees.rosters.steps import groups
from vomes.audit.log import record
from vomes.audit.models import AuditEntry
from vomes.db.bulk import in_values
from vomes.exports.models import Certificate
from vomes.groups.models import Group, GroupManager, GroupMembership, GroupRequest
from vomes.members.actors import Actor
from vomes.members.linking import detach
from vomes.members.models import Account, LinkRequest, Login, Member
from vomes.members.places import has_place_outside
from vomes.members.signals import logins_moved
from vomes.organizations.models import VO, Administrator, Membership

# Each change, with the id of the member whom it concerns.
Changes = list[tuple[int, RowChange]]
# Whether to leave a row as it is, given the id of its member and the row.
Spared = Callable[[int, Any], bool]


def take_back(actor: Actor, roster: Roster) -> None:
    """Undo a list. The caller holds the VO's lock, and has checked the actor and that it is the latest."""
    by_model: dict[str, Changes] = defaultdict(list)
    for member_id, changes in roster.member_changes.values_list("member", "changes"):
        for change in map(RowChange._make, changes):
            by_model[change.model].append((member_id, change))
    of_members, of_logins = by_model.pop(Member._meta.label, []), by_model.pop(Login._meta.label, [])
    # What the operator's list says of someone whom other VOs know is for the operator to take back.
    shared = Member.objects.filter(
        has_place_outside(roster.vo), pk__in=roster.member_changes.values("member")
    )
    protected = set() if actor.is_operator else set(shared.values_list("pk", flat=True))
    of_groups = (by_model.pop(model._meta.label, []) for model in (GroupMembership, Group))
    groups.take_back(roster.vo, *([change.row_id for _, change in changes] for changes in of_groups))
    kept: set[int] = set()
    for label, changes in by_model.items():
        model = apps.get_model(label)
        kept |= _revert(model, changes, _spared(model, roster.vo, actor, protected))
    kept |= _revert_profiles(actor, [each for each in of_members if each[1].before is not None], protected)
    for model in GroupMembership, GroupManager, GroupRequest:
        # Whoever the undo has taken out of the VO leaves its groups too, however they joined them.
        theirs = model.objects.filter(group__vo=roster.vo, member__in=roster.member_changes.values("member"))
        theirs.exclude(member__in=roster.vo.memberships.values("member")).delete()
    freed = _revert_logins(actor, of_logins, protected)
    roster.member_changes.all().delete()
    _delete_unused([*freed, *(change.row_id for _, change in of_members if change.before is None)])
    roster.status, roster.bad_rows = Roster.Status.UNDONE, []
    roster.counts["kept"] = len(kept)
    roster.save()
    after = {"file": roster.name, "kept": len(kept)}
    record(actor, "roster.undone", "Undid the import of a member list", vo=roster.vo, after=after)


def _revert(model: type[Model], changes: Changes, is_spared: Spared) -> set[int]:
    """Delete or restore the rows, and return the ids of the members whose rows were left as they are."""
    ids = (change.row_id for _, change in changes)
    rows = {row.pk: row for row in model._default_manager.select_for_update().filter(pk__in=in_values(ids))}
    made, restored, kept = [], {}, set()
    fields: set[str] = set()
    for member_id, change in reversed(changes):
        if (row := rows.get(change.row_id)) is None:
            continue
        if is_spared(member_id, row) or values_of(row, change.after) != change.after:
            kept.add(member_id)
        elif change.before is None:
            made.append(row.pk)
        else:
            for field, value in change.before.items():
                setattr(row, field, value)
            restored[row.pk] = row
            fields.update(change.before)
    save_all(list(restored.values()), fields)
    model._default_manager.filter(pk__in=in_values(made)).delete()
    return kept


def _spared(model: type[Model], vo: VO, actor: Actor, protected: set[int]) -> Spared:
    if model is Certificate:
        return lambda member_id, row: member_id in protected and row.only_vo_id is None
    members: set[int] = set()
    if model is Administrator and actor.member:
        # Whoever undoes the list stays, so that the VO is not left with nobody to run it.
        members = {actor.member.pk}
    if model is Membership:
        cases = (vo.flags.all(), vo.appeals.all(), vo.applications.filter(status="admitted"))
        members = {member_id for rows in cases for member_id in rows.values_list("member", flat=True)}
    return lambda member_id, row: member_id in members


def _revert_profiles(actor: Actor, changes: Changes, protected: set[int]) -> set[int]:
    """Take back names and emails, unless their owner has confirmed them. An account that waits goes."""
    of_trust = [each for each in changes if "is_trusted" in each[1].after]
    _revert(Member, of_trust, lambda member_id, row: not actor.is_operator)
    changes = [each for each in changes if "is_trusted" not in each[1].after]
    emails = {
        change.row_id: str(change.after["email"]).lower()
        for member_id, change in changes
        if "email" in change.after and member_id not in protected
    }
    LinkRequest.objects.filter(listed__in=in_values(emails)).delete()
    waiting = Account.objects.exclude(emailaddress__verified=True).filter(member__administrations=None)
    waiting.filter(member__in=in_values(emails)).delete()
    accounts = Account.objects.filter(member__in=in_values(dict(changes)))
    spared = protected | set(accounts.values_list("member", flat=True))
    return _revert(Member, changes, lambda member_id, row: member_id in spared)


def _revert_logins(actor: Actor, changes: Changes, protected: set[int]) -> list[int]:
    """Take each login back from whoever got it on the list's word alone. Return its new member's id."""
    logins = Login.objects.filter(pk__in=in_values(change.row_id for _, change in changes))
    confirmed_elsewhere = set(
        logins.filter(basis=Login.Basis.VO).exclude(confirmed_in=None).values_list("pk", flat=True)
    )

    def is_spared(member_id: int, login: Login) -> bool:
        return login.pk in confirmed_elsewhere or (
            member_id in protected and login.basis == Login.Basis.OPERATOR
        )

    _revert(Login, changes, is_spared)
    if back_on_vo_word := {pk for pk, change in changes if change.before == {"basis": Login.Basis.VO}}:
        logins_moved.send(Member, member_ids=back_on_vo_word)
    return [detach(actor, login).pk for login in logins.filter(basis="").exclude(member__email="")]


def _delete_unused(member_ids: Iterable[int]) -> None:
    """Delete the members to whom nothing else, such as a job record, has come to refer."""
    unused = set(member_ids)
    unused -= _referred_to(Member, unused, ignoring=(Login, AuditEntry))
    logins = dict(Login.objects.filter(member__in=in_values(unused)).values_list("pk", "member"))
    unused -= {logins[pk] for pk in _referred_to(Login, logins, ignoring=())}
    Login.objects.filter(member__in=in_values(unused)).delete()
    Member.objects.filter(pk__in=in_values(unused)).delete()


def _referred_to(model: type[Model], ids: Collection[int], ignoring: Collection[type[Model]]) -> set[int]:
    found: set[int] = set()
    for relation in model._meta.get_fields(include_hidden=True):
        if isinstance(relation, ForeignObjectRel) and relation.field.model not in ignoring:
            field = relation.field.name
            rows = relation.field.model._base_manager.order_by().values_list(field, flat=True).distinct()
            found.update(rows.filter(**{f"{field}__in": in_values(ids)}))
    return found
