"""Bulk reads into numpy. The ORM takes several times as long for each row."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from django.db import connection
from numpy.typing import DTypeLike, NDArray

from reputation.scoring.evidence import Integers

Parameter = int | str


def fetch(query: str, parameters: Sequence[Parameter] = ()) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(query, parameters)
        return list(cursor.fetchall())


def fetch_array(dtype: DTypeLike, query: str, parameters: Sequence[Parameter] = ()) -> NDArray[np.void]:
    rows = fetch(query, parameters)
    return np.fromiter(rows, dtype, len(rows))


def among(column: str, ids: Integers) -> tuple[str, Parameter]:
    """A condition and its one parameter, however many ids there are."""
    if connection.vendor == "postgresql":
        return f"{column} = ANY(%s::bigint[])", _array(ids)
    return f"{column} IN (SELECT value FROM json_each(%s))", json.dumps(ids.tolist())


def for_each_pair(first: Integers, second: Integers, columns: str, rest: str) -> tuple[str, list[Parameter]]:
    """A query that runs `SELECT columns FROM rest` once for each `pair.first` and `pair.second`.

    Left to itself, a planner would rather scan the whole table once. `rest` has its parameters after these.
    """
    if connection.vendor == "postgresql":
        pairs = "unnest(%s::bigint[], %s::bigint[]) AS pair(first, second)"
        query = f"SELECT found.* FROM {pairs}, LATERAL (SELECT {columns} FROM {rest} OFFSET 0) AS found"
        return query, [_array(first), _array(second)]
    # A cast reads the number that a key starts with. The rest keeps the keys apart.
    pairs = "(SELECT CAST(key AS integer) AS first, value AS second FROM json_each(%s)) AS pair"
    values = {f"{one}/{other}": other for one, other in zip(first.tolist(), second.tolist(), strict=True)}
    return f"SELECT {columns} FROM {pairs} CROSS JOIN {rest}", [json.dumps(values)]


def _array(numbers: Integers) -> str:
    """PostgreSQL's notation, which psycopg takes several times as long to write."""
    return f"{{{json.dumps(numbers.tolist())[1:-1]}}}"
