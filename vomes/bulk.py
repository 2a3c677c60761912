"""Inserting many rows in one call, where `bulk_create` would send SQLite one for each 999 values."""

from collections.abc import Iterable, Sequence

from django.db import connection
from django.db.models import Model


def insert_rows(rows: Sequence[Model]) -> None:
    """The rows are of one model, and are not given their ids."""
    if not rows:
        return
    meta = rows[0]._meta
    fields = [field for field in meta.concrete_fields if field is not meta.auto_field]
    values = [
        [field.get_db_prep_save(field.pre_save(row, True), connection) for field in fields] for row in rows
    ]
    with connection.cursor() as cursor:
        cursor.executemany(_insert(meta.db_table, [str(field.column) for field in fields]), values)


def insert_columns(model: type[Model], **columns: Iterable[object]) -> None:
    """Makes no model instances, and so is for values ready for the database. The shortest column ends it."""
    table, rows = model._meta.db_table, zip(*columns.values(), strict=False)
    with connection.cursor() as cursor, connection.wrap_database_errors:
        if connection.vendor == "postgresql":
            with cursor.copy(f"COPY {_target(table, columns)} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
        else:
            cursor.executemany(_insert(table, list(columns)), list(rows))


def _insert(table: str, columns: Sequence[str]) -> str:
    return f"INSERT INTO {_target(table, columns)} VALUES ({', '.join(['%s'] * len(columns))})"


def _target(table: str, columns: Iterable[str]) -> str:
    quote = connection.ops.quote_name
    return f"{quote(table)} ({', '.join(map(quote, columns))})"
