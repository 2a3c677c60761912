"""A table's rows as lines of JSON that mean the same on either database."""

import base64
import json
from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from typing import Any

from django.db import connection, models
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

Column = models.Field[Any, Any]

# JSON has these types itself. A JSON column travels as its text, which keeps JSON's null apart from SQL's.
PLAIN = (
    models.BooleanField,
    models.CharField,
    models.FloatField,
    models.IntegerField,
    models.JSONField,
    models.TextField,
)


def fields_of(model: type[models.Model]) -> list[Column]:
    return [field for field in model._meta.local_fields if field.concrete]


def columns_of(model: type[models.Model]) -> list[str]:
    return [str(field.column) for field in fields_of(model)]


def dump_rows(model: type[models.Model]) -> Iterator[bytes]:
    fields = fields_of(model)
    values = [
        Cast(field.attname, models.TextField()) if isinstance(field, models.JSONField) else field.attname
        for field in fields
    ]
    may_be_large = any(isinstance(field, models.BinaryField) for field in fields)
    encode = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode
    for row in model._base_manager.order_by("pk").values_list(*values).iterator(20 if may_be_large else 2000):
        yield encode(row).encode() + b"\n"


def parse_rows(model: type[models.Model], lines: Iterable[bytes]) -> Iterator[list[object]]:
    """Yield each row as the database driver wants it."""
    fields = [_stored_as(field) for field in fields_of(model)]
    readers = [(place, _reader(field)) for place, field in enumerate(fields) if not isinstance(field, PLAIN)]
    for line in lines:
        row = json.loads(line)
        if not isinstance(row, list) or len(row) != len(fields):
            raise ValueError(f"a row does not have {len(fields)} values")
        for place, read in readers:
            row[place] = read(row[place])
        yield row


def _stored_as(field: Column) -> Column:
    return _stored_as(field.target_field) if isinstance(field, models.ForeignKey) else field


def _reader(field: Column) -> Callable[[object], object]:
    return lambda value: None if value is None else field.get_db_prep_save(field.to_python(value), connection)


def _as_text(value: object) -> str:
    """Format a value as its field's `to_python` reads it, to the microsecond."""
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    return duration_iso_string(value) if isinstance(value, timedelta) else str(value)
