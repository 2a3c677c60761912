"""Bulk reads into numpy. The ORM takes several times as long for each row."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from django.db import connection
from numpy.typing import DTypeLike, NDArray

from reputation.scoring.evidence import Integers

Parameter = int | str | list[int]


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
        return f"{column} = ANY(%s::bigint[])", ids.tolist()
    return f"{column} IN (SELECT value FROM json_each(%s))", json.dumps(ids.tolist())


def table_of(first: Integers, second: Integers) -> tuple[str, list[Parameter]]:
    """A subquery with these two columns, named `first` and `second`, and its parameters."""
    if connection.vendor == "postgresql":
        query = "(SELECT unnest(%s::bigint[]) AS first, unnest(%s::bigint[]) AS second)"
        return query, [first.tolist(), second.tolist()]
    query = "(SELECT CAST(key AS integer) AS first, value AS second FROM json_each(%s))"
    return query, [json.dumps(dict(zip(first.tolist(), second.tolist(), strict=True)))]
