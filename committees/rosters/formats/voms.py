"""The pages of VOMS Admin's apiv2/users: one, several joined, or a list of them."""

import json
import re
from collections.abc import Iterator
from datetime import datetime

from committees.rosters.formats.entries import (
    ListedCertificate,
    ListedStatus,
    MemberEntry,
    optional_name,
    parse_moment,
    parse_subject,
)
from reputation.formats.json_items import Item, Json, is_json, read_items
from reputation.formats.problems import BadRow, BadValue, printable
from reputation.formats.source import Source
from reputation.formats.values.times import DateOrder

TELLING_KEYS = {"certificates", "fqans", "suspended", "endTime", "creationTime"}
STATED_COUNT = re.compile(r'"count"\s*:\s*(\d{1,9})')
STANDINGS = {True: ListedStatus.SUSPENDED, False: ListedStatus.ACTIVE, None: ListedStatus.WITHHELD}


def recognises(source: Source) -> bool:
    first = next(_users(source), None) if is_json(source) else None
    fields = first.value if first and isinstance(first.value, dict) else {}
    return "member" not in fields and not TELLING_KEYS.isdisjoint(fields)


def read(source: Source, date_order: DateOrder | None) -> Iterator[MemberEntry | BadRow]:
    count = 0
    for item in _users(source):
        count += 1
        try:
            yield _entry(item, date_order)
        except BadValue as problem:
            yield BadRow.of(problem, item.place, item.text)
    stated = STATED_COUNT.search(source.head)
    if stated and int(stated[1]) > count:
        source.note(
            f"VOMS Admin counts {int(stated[1]):,} users and this file has {count:,}. Is a page missing?"
        )


def _users(source: Source) -> Iterator[Item]:
    for item in read_items(source):
        page = item.value.get("result") if isinstance(item.value, dict) else None
        if isinstance(page, list):
            for number, user in enumerate(page, 1):
                yield Item(f"{item.place}, user {number}", user, json.dumps(user))
        else:
            yield item


def _entry(item: Item, date_order: DateOrder | None) -> MemberEntry:
    user = item.value
    if item.problem or not isinstance(user, dict):
        raise BadValue(item.problem or "it is not an object with named fields")
    entry = MemberEntry(
        item.place,
        item.text,
        full_name=optional_name(f"{_text(user, 'name')} {_text(user, 'surname')}", "name"),
        email=_text(user, "emailAddress"),
        institution=optional_name(_text(user, "institution"), "institution"),
        certificates=_certificates(user.get("certificates") or []),
        standing=STANDINGS[_flag(user, "suspended")],
        suspension_reason=printable(" ".join(_text(user, "suspensionReason").split())[:1000]),
        joined_at=_time(user, "creationTime", date_order),
        expires_at=_time(user, "endTime", date_order),
        groups=_groups(user.get("fqans") or []),
    )
    if not entry.email and not entry.certificates:
        raise BadValue("it has neither an emailAddress nor a certificate to know the person by")
    return entry


def _certificates(listed: Json) -> tuple[ListedCertificate, ...]:
    if not isinstance(listed, list):
        raise BadValue("it is not a list", field="certificates")
    return tuple(_certificate(each) for each in listed)


def _certificate(fields: Json) -> ListedCertificate:
    if not isinstance(fields, dict):
        raise BadValue("it holds something that is not a certificate", field="certificates")
    issuer = _text(fields, "issuerString")
    return ListedCertificate(
        parse_subject(_text(fields, "subjectString"), "subjectString"),
        parse_subject(issuer, "issuerString") if issuer else None,
        bool(_flag(fields, "suspended")),
    )


def _text(fields: dict[str, Json], key: str) -> str:
    value = fields.get(key)
    if value is not None and not isinstance(value, str):
        raise BadValue("it is not text", field=key)
    return (value or "").strip()


def _flag(fields: dict[str, Json], key: str) -> bool | None:
    value = fields.get(key)
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str) and value.lower() in ("true", "false"):
        return value.lower() == "true"
    raise BadValue("it is neither true nor false", field=key)


def _time(fields: dict[str, Json], key: str, order: DateOrder | None) -> datetime | None:
    return parse_moment(_text(fields, key), key, order)


def _groups(fqans: Json) -> tuple[str, ...]:
    """Return the FQANs without their first part, since the VO may have had another name in VOMS Admin."""
    if not isinstance(fqans, list) or not all(isinstance(each, str) for each in fqans):
        raise BadValue("it is not a list of names", field="fqans")
    return tuple(str(each).strip().lstrip("/").partition("/")[2] for each in fqans)
