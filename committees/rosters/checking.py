"""Checks on a list's rows that need no database."""

from collections.abc import Callable
from dataclasses import replace
from typing import TypeVar

from committees.policy.representatives import check_weight
from committees.rosters.formats.entries import ListedStatus, MemberEntry, Role
from committees.rosters.formats.lists import ListFormat, MemberList
from reputation.formats.problems import BadRow, BadValue, printable
from vomes.errors import Refusal
from vomes.groups.names import clean_name
from vomes.members.texts import clean_email
from vomes.organizations.models import VO

Value = TypeVar("Value")
BAD_ROWS_NAMED = 10
Checked = TypeVar("Checked")


def check_rows(listed: MemberList, vo: VO) -> tuple[list[MemberEntry], list[BadRow]]:
    """Return one entry for each person, made of all their good rows, and the bad rows."""
    people = _People()
    bad_rows = []
    root = f"/{vo.slug}/" if listed.format is ListFormat.VOMS else ""
    for row in listed.rows:
        if isinstance(row, BadRow):
            bad_rows.append(row)
            continue
        try:
            people.add(_with_full_group_names(_checked(row), vo, root))
        except BadValue as problem:
            bad_rows.append(BadRow.of(problem, row.place, row.text))
    return list(people.entries.values()), bad_rows


def complaint_about(bad_rows: list[BadRow]) -> str:
    named = "; ".join(str(row) for row in bad_rows[:BAD_ROWS_NAMED])
    more = f"; and {len(bad_rows) - BAD_ROWS_NAMED:,} more" if len(bad_rows) > BAD_ROWS_NAMED else ""
    return f"Bad {'row' if len(bad_rows) == 1 else 'rows'} at {named}{more}."


def combine(first: MemberEntry, second: MemberEntry) -> MemberEntry:
    """Merge two entries about one person. Where they differ the first stands, but so does any suspension."""
    sterner = second if second.standing is ListedStatus.SUSPENDED else first
    return replace(
        first,
        full_name=first.full_name or second.full_name,
        email=first.email or second.email,
        institution=first.institution or second.institution,
        roles=first.roles | second.roles,
        weight=first.weight or second.weight,
        certificates=first.certificates + second.certificates,
        groups=first.groups + second.groups,
        expires_at=first.expires_at or second.expires_at,
        ends_at=first.ends_at or second.ends_at,
        responsible=first.responsible or second.responsible,
        standing=sterner.standing,
        suspension_reason=sterner.suspension_reason,
    )


class _People:
    def __init__(self) -> None:
        self.entries: dict[str, MemberEntry] = {}
        self._owners: dict[str, str] = {}

    def add(self, entry: MemberEntry) -> None:
        subjects = [certificate.subject.key for certificate in entry.certificates]
        key = entry.login or entry.email.lower() or self._owners.get(subjects[0], subjects[0])
        for subject in subjects:
            if (owner := self._owners.get(subject, key)) != key:
                other = self.entries[owner]
                if not entry.email or other.email.lower() != entry.email.lower():
                    raise BadValue(f"{other.place} gives this subject to somebody else", field="dn")
        if earlier := self.entries.get(key):
            _require_agreement(earlier, entry)
        self.entries[key] = combine(earlier, entry) if earlier else entry
        self._owners |= dict.fromkeys(subjects, key)


def _require_agreement(earlier: MemberEntry, entry: MemberEntry) -> None:
    pairs = {"email": (earlier.email.lower(), entry.email.lower()), "weight": (earlier.weight, entry.weight)}
    for column, (first, second) in pairs.items():
        if first and second and first != second:
            raise BadValue(f"{earlier.place} gives this member another {column}", field=column)


def _checked(entry: MemberEntry) -> MemberEntry:
    if entry.email:
        in_named_column("email", clean_email, entry.email)
    if entry.weight is None:
        return entry
    if Role.REPRESENTATIVE not in entry.roles:
        return replace(entry, weight=None)
    in_named_column("weight", check_weight, entry.weight)
    return entry


def _with_full_group_names(entry: MemberEntry, vo: VO, root: str) -> MemberEntry:
    """Check the entry's groups. `root` goes before names that are known to leave out the VO."""
    names = (
        in_named_column("groups", lambda text: clean_name(text, vo.slug, vo.name), root + each)
        for each in entry.groups
    )
    return replace(entry, groups=tuple(filter(None, names))) if entry.groups else entry


def in_named_column(column: str, check: Callable[[Value], Checked], value: Value) -> Checked:
    try:
        return check(value)
    except Refusal as refusal:
        cause = printable(str(refusal)).removesuffix(".")
        raise BadValue(cause[0].lower() + cause[1:], field=column) from None
