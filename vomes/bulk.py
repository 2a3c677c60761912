"""One call to the database, where the ORM would make many."""

import json
from collections.abc import Collection, Iterable, Sequence
from itertools import compress

from django.db import connection
from django.db.backends.utils import CursorWrapper
from django.db.models import Model
from django.db.models.expressions import RawSQL


def listed(values: Collection[int] | Collection[str]) -> RawSQL | list[int]:
    """The right-hand side of an `__in` lookup, as one parameter however many values there are."""
    if not values:
        return []
    if connection.vendor != "postgresql":
        return RawSQL("SELECT value FROM json_each(%s)", [json.dumps(list(values))])
    kind = "text" if isinstance(next(iter(values)), str) else "bigint"
    return RawSQL(f"SELECT unnest(%s::{kind}[])", [list(values)])


def filled_relations(target: Model, *names: str) -> set[str]:
    """Which of these related managers have any rows. One plain query spares a page one for each."""
    keys = [getattr(type(target), name).field for name in names]
    tests = [f"EXISTS (SELECT 1 FROM {key.model._meta.db_table} WHERE {key.column} = %s)" for key in keys]
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(tests)}", [target.pk] * len(keys))
        return set(compress(names, cursor.fetchone()))


def insert_rows(rows: Sequence[Model]) -> None:
    """The rows are of one model, and are not given their ids."""
    if not rows:
        return
    meta = rows[0]._meta
    fields = [field for field in meta.concrete_fields if field is not meta.auto_field]
    values = [
        [field.get_db_prep_save(field.pre_save(row, True), connection) for field in fields] for row in rows
    ]
    insert_values(type(rows[0]), [str(field.column) for field in fields], values)


def insert_columns(model: type[Model], **columns: Iterable[object]) -> None:
    """The shortest column ends it."""
    insert_values(model, list(columns), zip(*columns.values(), strict=False))


def upsert_columns(model: type[Model], keys: Sequence[str], **columns: Iterable[object]) -> None:
    """As `insert_columns`, but a row overwrites one with the same `keys`. Needs a transaction."""
    table, names, rows = model._meta.db_table, ", ".join(columns), zip(*columns.values(), strict=False)
    changes = ", ".join(f"{name} = excluded.{name}" for name in columns if name not in keys)
    statement = f"INSERT INTO {table} ({names}) {{}} ON CONFLICT ({', '.join(keys)}) DO UPDATE SET {changes}"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(f"CREATE TEMPORARY TABLE incoming AS SELECT {names} FROM {table} LIMIT 0")
            _copy(cursor, "incoming", rows)
            cursor.execute(statement.format("TABLE incoming"))
            cursor.execute("DROP TABLE incoming")
        else:
            cursor.executemany(statement.format(f"VALUES ({', '.join(['%s'] * len(columns))})"), list(rows))


def insert_values(model: type[Model], columns: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Makes no model instances, and so is for values that are ready for the database."""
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
