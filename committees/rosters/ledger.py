"""Recording each change that an import makes, for its counts, the audit log and undo."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from django.db.models import Model

from committees.rosters.models import MemberChanges, Roster
from vomes.audit.models import AuditEntry
from vomes.members.actors import Actor
from vomes.members.models import Member
from vomes.organizations.models import VO

Values = dict[str, object]

PLACES_NAMED = 5


class RowChange(NamedTuple):
    """Stored as a JSON list. `before` is None for a row that the import made."""

    model: str
    row_id: int
    before: Values | None
    after: Values


def values_of(row: Model, fields: Iterable[str]) -> Values:
    values = {field: getattr(row, field) for field in fields}
    return {field: each.isoformat() if isinstance(each, datetime) else each for field, each in values.items()}


def save_all(rows: Sequence[Model], fields: Iterable[str]) -> None:
    """Save by an upsert, which for thousands of rows is many times quicker than bulk_update's CASE."""
    if rows:
        type(rows[0])._default_manager.bulk_create(
            rows, update_conflicts=True, unique_fields=["id"], update_fields=list(fields)
        )


class ImportLedger:
    def __init__(self, actor: Actor, vo: VO) -> None:
        self.actor = actor
        self.vo = vo
        self.counts: Counter[str] = Counter()
        self._changes: dict[int, list[RowChange]] = defaultdict(list)
        self._places: dict[str, list[str]] = defaultdict(list)

    @property
    def has_changes(self) -> bool:
        return bool(self._changes or self.counts["linked"])

    @property
    def notes(self) -> list[str]:
        return [f"{_named(places)}: {text}" for text, places in self._places.items()]

    def note(self, place: str, text: str) -> None:
        """Say what was not done as the list asked."""
        self._places[text].append(place)

    def made(self, member: Member, row: Model, *fields: str) -> None:
        """Record a new row. Undo deletes it, unless one of `fields` has changed since."""
        self._changes[member.pk].append(RowChange(row._meta.label, row.pk, None, values_of(row, fields)))

    def change(self, member: Member, row: Model, **values: object) -> bool:
        """Set the values on the row, which the caller saves. Return False if it already had them."""
        differing = [field for field, value in values.items() if getattr(row, field) != value]
        before = values_of(row, differing)
        for field in differing:
            setattr(row, field, values[field])
        if differing:
            self.changed(member, row, before)
        return bool(differing)

    def changed(self, member: Member, row: Model, before: Values) -> None:
        self._changes[member.pk].append(RowChange(row._meta.label, row.pk, before, values_of(row, before)))

    def has_set_before(self, row: Model, field: str, value: object) -> bool:
        """Return whether an earlier list gave the row this value. If it differs now, a person changed it."""
        return (row._meta.label, row.pk, field, value) in self._set_before

    def made_before(self, model: type[Model], field: str) -> set[tuple[int, object]]:
        """Return the member's present id and this field, for each such row that an earlier list made."""
        return {
            (member_id, each.after[field])
            for member_id, each in self._earlier
            if each.model == model._meta.label and each.before is None
        }

    @cached_property
    def _set_before(self) -> set[tuple[str, int, str, object]]:
        return {(each.model, each.row_id, *pair) for _, each in self._earlier for pair in each.after.items()}

    @cached_property
    def _earlier(self) -> list[tuple[int, RowChange]]:
        earlier = MemberChanges.objects.filter(roster__vo=self.vo, roster__status=Roster.Status.DONE)
        rows = earlier.values_list("member", "changes")
        return [(member_id, RowChange(*each)) for member_id, changes in rows for each in changes]

    def keep(self, roster: Roster) -> None:
        changes = self._changes.items()
        kept = (MemberChanges(roster=roster, member_id=pk, changes=each) for pk, each in changes)
        MemberChanges.objects.bulk_create(kept)
        AuditEntry.objects.bulk_create((self._audit_entry(pk, each) for pk, each in changes))

    def _audit_entry(self, member_id: int, changes: Sequence[RowChange]) -> AuditEntry:
        before: Values = {}
        after: Values = {}
        for change in changes:
            kind = change.model.partition(".")[2].lower()
            before |= {f"{kind}_{field}": value for field, value in (change.before or {}).items() if value}
            after |= {f"{kind}_{field}": value for field, value in change.after.items() if value}
        return AuditEntry(
            actor_id=self.actor.member.pk if self.actor.member else None,
            actor_label=self.actor.label,
            action="member.listed",
            summary="Imported from a member list",
            vo_id=self.vo.pk,
            subject_id=member_id,
            before=before,
            after=after,
        )


def _named(places: Sequence[str]) -> str:
    more = f" and {len(places) - PLACES_NAMED:,} more" if len(places) > PLACES_NAMED else ""
    return ", ".join(places[:PLACES_NAMED]).capitalize() + more
