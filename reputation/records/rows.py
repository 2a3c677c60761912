"""The SQL of bulk work on interactions. The ORM takes several times as long for each row."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import TypeAlias, TypeVar

from django.db import connection

from reputation.models import Interaction
from vomes.db.bulk import insert_values

# A Job, with ids in place of the names of site, user and provider.
JobRow: TypeAlias = tuple[int, str, int, int, int, int, int, int, bool, str]
Identity: TypeAlias = tuple[int, str, int]
T = TypeVar("T")

TABLE = Interaction._meta.db_table
COLUMNS = "site_id, job_id, finished, user_id, provider_id, requested, actual, quality, provider_fault, vo"
# Old builds of SQLite take 999 parameters a statement.
MOST_PARAMETERS = 990


def chunks(items: Iterable[T], size: int = MOST_PARAMETERS) -> Iterator[list[T]]:
    iterator = iter(items)
    while chunk := list(islice(iterator, size)):
        yield chunk


def insert(rows: Iterable[JobRow]) -> None:
    """Insert the rows. Raises IntegrityError if one of the jobs is stored already."""
    if connection.vendor == "postgresql":
        insert_values(Interaction, COLUMNS.split(", "), rows)
        return
    with connection.cursor() as cursor:
        # Many rows to a statement is quicker than executemany, which updates the id counter for each.
        width = COLUMNS.count(",") + 1
        for chunk in chunks(rows, MOST_PARAMETERS // width):
            values = _placeholders(len(chunk), width)
            cursor.execute(
                f"INSERT INTO {TABLE} ({COLUMNS}) VALUES {values}", list(chain.from_iterable(chunk))
            )


def find(identities: Iterable[Identity]) -> dict[Identity, tuple[int, JobRow]]:
    """Return the id and content of each of these jobs that is stored."""
    found = {}
    with connection.cursor() as cursor:
        for chunk in chunks(identities, MOST_PARAMETERS // 3):
            cursor.execute(
                f"SELECT id, {COLUMNS} FROM (VALUES {_placeholders(len(chunk), 3)}) AS wanted "
                f"CROSS JOIN {TABLE} WHERE site_id = column1 AND job_id = column2 AND finished = column3",
                list(chain.from_iterable(chunk)),
            )
            found.update({row[1:4]: (row[0], row[1:]) for row in cursor.fetchall()})
    return found


def delete(spans: Sequence[tuple[int, int]]) -> int:
    """Delete runs of ids, both ends included, and count the rows."""
    if not spans:
        return 0
    with connection.cursor() as cursor:
        cursor.executemany(f"DELETE FROM {TABLE} WHERE id BETWEEN %s AND %s", spans)
        return int(cursor.rowcount)


def spans_of(ids: Iterable[int]) -> list[tuple[int, int]]:
    """Group ids into runs of consecutive numbers."""
    present = set(ids)
    firsts = sorted(number for number in present if number - 1 not in present)
    lasts = sorted(number for number in present if number + 1 not in present)
    return list(zip(firsts, lasts, strict=True))


def _placeholders(count: int, width: int) -> str:
    return ",".join([f"({','.join(['%s'] * width)})"] * count)
