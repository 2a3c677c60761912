"""One call to the database, where the ORM would make many."""

import json
from collections.abc import Iterable, Sequence

from django.db import connection
from django.db.backends.utils import CursorWrapper
from django.db.models import Model
from django.db.models.expressions import RawSQL


def in_values(values: Iterable[int] | Iterable[str]) -> RawSQL | list[int]:
    """Return the right-hand side of an `__in` lookup, as one parameter however many values there are."""
    if not (wanted := list(values)):
        return []
    query, parameter = select_values(wanted)
    return RawSQL(query, [parameter])


def select_values(values: Sequence[object]) -> tuple[str, object]:
    """Return the subquery behind `in_values` and its one parameter, for SQL written by hand."""
    if connection.vendor != "postgresql":
        return "SELECT value FROM json_each(%s)", json.dumps(values)
    if values and isinstance(values[0], str):
        return "SELECT unnest(%s::text[])", values
    return "SELECT unnest(%s::bigint[])", array_literal(values)


def array_literal(numbers: Sequence[object]) -> str:
    """Write numbers in PostgreSQL's notation for an array, which takes psycopg several times as long."""
    return "{" + json.dumps(numbers)[1:-1] + "}"


def insert_rows(rows: Sequence[Model]) -> None:
    """Insert instances of one model, without setting their ids."""
    if not rows:
        return
    meta = rows[0]._meta
    fields = [field for field in meta.concrete_fields if field is not meta.auto_field]
    values = [
        [field.get_db_prep_save(field.pre_save(row, True), connection) for field in fields] for row in rows
    ]
    insert_values(type(rows[0]), [str(field.column) for field in fields], values)


def insert_columns(model: type[Model], **columns: Iterable[object]) -> None:
    """Insert one row for each position, stopping at the shortest iterable."""
    insert_values(model, list(columns), zip(*columns.values(), strict=False))


def upsert_columns(model: type[Model], keys: Sequence[str], **columns: Iterable[object]) -> None:
    """Insert as `insert_columns` does, overwriting rows with the same `keys`. Needs a transaction."""
    table, names, rows = model._meta.db_table, ", ".join(columns), zip(*columns.values(), strict=False)
    changes = ", ".join(f"{name} = excluded.{name}" for name in columns if name not in keys)
    on_conflict = f"ON CONFLICT ({', '.join(keys)}) DO UPDATE SET {changes}"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(f"CREATE TEMPORARY TABLE incoming AS SELECT {names} FROM {table} LIMIT 0")
            _copy(cursor, "incoming", rows)
            cursor.execute(f"INSERT INTO {table} ({names}) TABLE incoming {on_conflict}")
            cursor.execute("DROP TABLE incoming")
        else:
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {table} ({names}) VALUES ({marks}) {on_conflict}", list(rows))


def insert_values(model: type[Model], columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Insert rows of values that are ready for the database, without making model instances."""
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            _copy(cursor, target, rows)
        else:
            marks = ", ".join(["%s"] * len(columns))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", rows)  # type: ignore[arg-type]


def _copy(cursor: CursorWrapper, target: str, rows: Iterable[Sequence[object]]) -> None:
    with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
        for row in rows:
            copy.write_row(row)
