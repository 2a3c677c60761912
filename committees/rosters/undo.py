"""Taking a list back. Whatever has been changed or relied on since is left as it is."""

from collections import defaultdict
from collections.abc import Collection, Iterable

from django.apps import apps
from django.db.models import ForeignObjectRel, Model

from committees.rosters.ledger import RowChange, save_all, values_of
from committees.rosters.models import Roster
from vomes.audit.log import record
from vomes.audit.models import AuditEntry
from vomes.db.bulk import in_values
from vomes.members.actors import Actor
from vomes.members.models import Account, Login, Member
from vomes.organizations.models import VO, Administrator, Membership

# Each change, with the id of the member whom it concerns.
Changes = list[tuple[int, RowChange]]


def take_back(actor: Actor, roster: Roster) -> None:
    """The caller holds the VO's lock, and has checked the actor and that this is the latest list."""
    by_model: dict[str, Changes] = defaultdict(list)
    for member_id, changes in roster.member_changes.values_list("member", "changes"):
        for change in map(RowChange._make, changes):
            by_model[change.model].append((member_id, change))
    of_members = by_model.pop(Member._meta.label, [])
    kept: set[int] = set()
    for label, changes in by_model.items():
        model = apps.get_model(label)
        kept |= _revert(model, changes, _spared(model, roster.vo, actor))
    kept |= _revert_profiles([each for each in of_members if each[1].before is not None])
    roster.member_changes.all().delete()
    _delete_unused(change.row_id for _, change in of_members if change.before is None)
    roster.status, roster.bad_rows = Roster.Status.UNDONE, []
    roster.counts["kept"] = len(kept)
    roster.save()
    after = {"file": roster.name, "kept": len(kept)}
    record(actor, "roster.undone", "Undid the import of a member list", vo=roster.vo, after=after)


def _revert(model: type[Model], changes: Changes, spared: Collection[int]) -> set[int]:
    """Returns the members whose rows were left."""
    ids = (change.row_id for _, change in changes)
    rows = {row.pk: row for row in model._default_manager.select_for_update().filter(pk__in=in_values(ids))}
    made, restored, kept = [], {}, set()
    fields: set[str] = set()
    for member_id, change in reversed(changes):
        if (row := rows.get(change.row_id)) is None:
            continue
        if member_id in spared or values_of(row, change.after) != change.after:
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


def _spared(model: type[Model], vo: VO, actor: Actor) -> set[int]:
    if model is Administrator and actor.member:
        # Whoever undoes the list stays, so that the VO is not left with nobody to run it.
        return {actor.member.pk}
    if model is Membership:
        cases = (vo.flags.all(), vo.appeals.all(), vo.applications.filter(status="admitted"))
        return {member_id for rows in cases for member_id in rows.values_list("member", flat=True)}
    return set()


def _revert_profiles(changes: Changes) -> set[int]:
    """An email stays once its owner has confirmed it. Until then, an account that waits for them goes."""
    emailed = [change.row_id for _, change in changes if "email" in change.after]
    waiting = Account.objects.exclude(emailaddress__verified=True).filter(member__administrations=None)
    waiting.filter(member__in=in_values(emailed)).delete()
    with_account = Account.objects.values_list("member", flat=True).filter(
        member__in=in_values(dict(changes))
    )
    return _revert(Member, changes, set(with_account))


def _delete_unused(member_ids: Iterable[int]) -> None:
    """Members whom the list made stay if anything else has come to know them, such as a job log."""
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
