"""A member list as a table. A member with several certificates or roles may take several rows."""

import re
from collections.abc import Iterator
from datetime import datetime, time

from committees.rosters.formats.entries import (
    ListedCertificate,
    MemberEntry,
    Role,
    optional_name,
    parse_moment,
    parse_subject,
)
from reputation.formats.problems import BadRow, BadValue, in_column, quoted
from reputation.formats.source import Source
from reputation.formats.tables.columns import Columns
from reputation.formats.tables.table import Row, Table
from reputation.formats.values.names import parse_name
from reputation.formats.values.numbers import parse_number, plain_signs
from reputation.formats.values.times import DateOrder

COLUMNS = Columns(
    {
        "member": ["login", "user name", "user", "member name", "member id", "user id", "account", "members"],
        "name": ["full name", "display name", "real name"],
        "first name": ["given name", "forename"],
        "last name": ["surname", "family name"],
        "email": ["email address", "mail"],
        "institution": ["affiliation", "organization", "organisation"],
        "role": ["roles"],
        "weight": ["committee weight"],
        "dn": ["subject", "subject dn", "distinguished name", "certificate subject", "certificate"],
        "issuer": ["issuer dn", "ca"],
        "groups": ["fqans", "fqan"],
        "expires": ["expiry", "expiry date", "expires at", "expires on", "expiration date"],
        "end date": ["ends", "ends on", "last day"],
        "responsible": ["responsible member"],
    },
    required=["member"],
    lists=["groups", "role"],
)
ROLES = {role.value: role for role in Role} | {
    "user": Role.MEMBER,
    "rep": Role.REPRESENTATIVE,
    "committee": Role.REPRESENTATIVE,
    "administrator": Role.ADMIN,
}
BETWEEN_GROUPS = re.compile(r"[,;|\n]|\s(?=/)")
NO_VALUE = {"-", "–", "—", "n/a", "#n/a", "null"}
NOBODY = re.compile(r"(grand |sub)?totals?:?|sum:?|[`=*_-]{3,}", re.IGNORECASE)


def read(source: Source, date_order: DateOrder | None = None) -> Iterator[MemberEntry | BadRow]:
    table = Table(source, COLUMNS)
    for row in table:
        try:
            entry = _entry(row, table, date_order)
        except BadValue as problem:
            yield BadRow.of(problem, row.place, row.text)
            continue
        if entry.weight is not None and Role.REPRESENTATIVE not in entry.roles:
            source.note("Only representatives have a weight. The weights on other rows were not used.")
        yield entry
    if table.ignored:
        source.note(f"These columns were not read: {', '.join(map(quoted, table.ignored))}.")


def _entry(row: Row, table: Table, order: DateOrder | None) -> MemberEntry:
    roles = _roles(_optional(row, "role"))
    full_name = _optional(row, "name") or f"{row.get('first name')} {row.get('last name')}"
    if NOBODY.fullmatch(row.get("member")) and not (full_name.strip() or _optional(row, "email")):
        raise BadValue(
            f"{quoted(row.get('member'))} looks like a total or a rule, not a member", field="member"
        )
    return MemberEntry(
        row.place,
        row.text,
        login=parse_name(row.get("member"), "member"),
        full_name=optional_name(full_name, "name"),
        email=_optional(row, "email"),
        institution=optional_name(_optional(row, "institution"), "institution"),
        roles=roles,
        weight=_weight(_optional(row, "weight"), roles, table.decimal),
        certificates=_certificates(_optional(row, "dn"), _optional(row, "issuer")),
        groups=tuple(filter(str.strip, BETWEEN_GROUPS.split(_optional(row, "groups")))),
        expires_at=_last_moment(row, "expires", table, order),
        ends_at=_last_moment(row, "end date", table, order),
        responsible=optional_name(_optional(row, "responsible"), "responsible"),
    )


def _optional(row: Row, column: str) -> str:
    text = row.get(column)
    return "" if text.lower() in NO_VALUE else text


def _last_moment(row: Row, column: str, table: Table, order: DateOrder | None) -> datetime | None:
    """Read a date as the end of that day. A spreadsheet gives a bare date as its midnight."""
    text = _optional(row, column)
    if text.lower() in ("", "never"):
        return None
    moment = parse_moment(text, column, order or table.date_order(column))
    return moment.replace(hour=23, minute=59, second=59) if moment and moment.time() == time() else moment


def _roles(text: str) -> frozenset[Role]:
    words = re.findall(r"[^\s,;/+|&]+", plain_signs(text).lower())
    if any(word not in ROLES for word in words):
        raise BadValue(f"{quoted(text)} is not member, representative or admin", field="role")
    return frozenset(ROLES[word] for word in words)


def _weight(text: str, roles: frozenset[Role], decimal: str) -> float | None:
    if not text:
        return None
    weight = in_column("weight", lambda number: parse_number(number, decimal), text)
    if weight <= 0 and Role.REPRESENTATIVE in roles:
        raise BadValue(f"a weight must be above 0, not {quoted(text)}", field="weight")
    return weight


def _certificates(subject: str, issuer: str) -> tuple[ListedCertificate, ...]:
    if not subject:
        return ()
    authority = parse_subject(issuer, "issuer") if issuer else None
    return (ListedCertificate(parse_subject(subject, "dn"), authority),)
