"""All that backup and restore do differently on SQLite and PostgreSQL."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.db import connection, transaction
from django.db.models import Model

from vomes.db.bulk import insert_values
from vomes.operations.backup.rows import columns_of


@contextmanager
def snapshot() -> Iterator[None]:
    """Open a transaction in which every read sees the same moment, and that makes no writer wait."""
    with transaction.atomic(durable=True), connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            # Our transactions start with the write lock, which a backup must not keep.
            cursor.execute("COMMIT")
            cursor.execute("BEGIN DEFERRED")
        else:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ READ ONLY")
        yield


@contextmanager
def all_or_nothing() -> Iterator[None]:
    """Open a transaction in which tables can be created and filled in any order.

    The caller checks the keys.
    """
    with connection.constraint_checks_disabled(), transaction.atomic():
        yield


def replace_rows(model: type[Model], rows: Iterable[list[object]]) -> None:
    with connection.cursor() as cursor:
        # A migration may have put in rows, which the archive has too.
        cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
        if connection.vendor == "postgresql":
            # A migration that adds a key leaves it to be checked at once.
            cursor.execute("SET CONSTRAINTS ALL DEFERRED")
    insert_values(model, list(columns_of(model)), rows)


def last_id(model: type[Model]) -> int:
    if model._meta.auto_field is None:
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT max(seq) FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
        else:
            cursor.execute("SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", _serial(model))
        return int(cursor.fetchone()[0] or 0)


def set_last_id(model: type[Model], value: int) -> None:
    if not value:
        return
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [model._meta.db_table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [model._meta.db_table, value])
        else:
            cursor.execute("SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [*_serial(model), value])


def _serial(model: type[Model]) -> list[str]:
    return [connection.ops.quote_name(model._meta.db_table), str(model._meta.pk.column)]
