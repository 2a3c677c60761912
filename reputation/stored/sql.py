"""Bulk reads into numpy. The ORM takes several times as long for each row."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from django.db import connection
from numpy.typing import DTypeLike, NDArray
from psycopg import Cursor

from reputation.scoring.evidence import Integers
from vomes.db.bulk import array_literal

Parameters = Sequence[Any] | Mapping[str, Any]


def fetch(query: str, parameters: Parameters = ()) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(query, parameters)
        return list(cursor.fetchall())


def fetch_array(dtype: DTypeLike, query: str, parameters: Parameters = ()) -> NDArray[np.void]:
    rows = fetch(query, parameters)
    return np.fromiter(rows, dtype, len(rows))


def fetch_bytes(query: str, parameters: Sequence[int]) -> bytes:
    """Return a query's one binary value, or b"" if it has none."""
    if connection.vendor == "postgresql":
        # Django's cursor would have it sent as hexadecimal text, at twice the size.
        with connection.cursor() as cursor, connection.wrap_database_errors, Cursor(cursor.connection) as raw:
            rows = raw.execute(query, parameters, binary=True).fetchall()
    else:
        rows = fetch(query, parameters)
    return (rows[0][0] if rows else None) or b""


def for_each_pair(first: Integers, second: Integers, columns: str, rest: str) -> tuple[str, list[object]]:
    """Build a query that runs `SELECT columns FROM rest` once for each `pair.first` and `pair.second`.

    Left to itself, a planner would rather scan the whole table once. `rest` has its parameters after these.
    """
    if connection.vendor == "postgresql":
        pairs = "unnest(%s::bigint[], %s::bigint[]) AS pair(first, second)"
        query = f"SELECT found.* FROM {pairs}, LATERAL (SELECT {columns} FROM {rest} OFFSET 0) AS found"
        return query, [array_literal(first.tolist()), array_literal(second.tolist())]
    # A cast reads the number that a key starts with. The rest keeps the keys apart.
    pairs = "(SELECT CAST(key AS integer) AS first, value AS second FROM json_each(%s)) AS pair"
    values = {f"{one}/{other}": other for one, other in zip(first.tolist(), second.tolist(), strict=True)}
    return f"SELECT {columns} FROM {pairs} CROSS JOIN {rest}", [json.dumps(values)]
