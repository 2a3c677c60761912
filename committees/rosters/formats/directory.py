"""A site's directory, as a table or LDIF: which email each login belongs to."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from committees.rosters.formats import ldif
from committees.rosters.formats.table import NO_VALUE
from reputation.formats.problems import BadRow, BadValue
from reputation.formats.source import Source
from reputation.formats.tables.columns import Columns
from reputation.formats.tables.table import Table
from vomes.errors import Refusal

# A directory is stored in one transaction, so it is held in memory.
MOST_ROWS = 200_000

COLUMNS = Columns(
    {
        "login": ["uid", "user name", "sAMAccountName", "login name", "user", "user id", "member", "account"],
        "email": ["mail", "email address", "mail address"],
    },
    required=["login", "email"],
)


class DirectoryRow(NamedTuple):
    place: str
    text: str
    login: str
    emails: tuple[str, ...]  # none for a system account; in LDIF, several for aliases


def read_directory(source: Source) -> list[DirectoryRow | BadRow]:
    reader = _from_ldif if not source.is_workbook and ldif.recognises(source) else _from_table
    rows = list(islice(reader(source), MOST_ROWS + 1))
    if len(rows) > MOST_ROWS:
        raise Refusal(f"The directory is past the limit of {MOST_ROWS:,} logins. Split it.")
    return rows


def _from_table(source: Source) -> Iterator[DirectoryRow | BadRow]:
    for row in Table(source, COLUMNS):
        try:
            login, email = row.get("login"), row.get("email").removeprefix("mailto:")
        except BadValue as problem:
            yield BadRow.of(problem, row.place, row.text)
        else:
            yield DirectoryRow(
                row.place, row.text, login, (email,) if email and email.lower() not in NO_VALUE else ()
            )


def _from_ldif(source: Source) -> Iterator[DirectoryRow]:
    """Yield a row for each login. Entries with none, such as groups, are left out."""
    for line, attributes in ldif.read(source):
        emails = tuple(filter(None, attributes.get("mail", ())))
        for login in attributes.get("uid") or attributes.get("samaccountname", []):
            yield DirectoryRow(f"line {line}", attributes["dn"][0], login, emails)
