"""Reading and writing the two tables of reputations in bulk."""

import time
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import chain, repeat
from typing import Any

import numpy as np
from django.db import connection
from django.db.models import Model

from reputation.models import LocalReputations, Method, Reputation
from reputation.scoring.evidence import Floats, Integers, pair_keys, split_pairs
from reputation.stored import shards
from reputation.stored.sql import fetch, fetch_array, for_each_pair
from vomes.db.bulk import insert_columns, select_values, upsert_columns

GLOBALS, LOCALS = Reputation._meta.db_table, LocalReputations._meta.db_table
KEYS: dict[type[Model], list[str]] = {
    Reputation: ["member_id", "method"],
    LocalReputations: ["member_id", "method", "piece"],
}

# Those of some members who have jobs, sorted, and columns of values about them.
Columns = tuple[Integers, list[tuple[Any, ...]]]


@dataclass(frozen=True)
class Rows:
    """What is stored about some members under one method, one entry for each."""

    members: Integers
    interactions: Integers
    partner_counts: Integers
    value: Floats
    spread: Floats
    upside: Floats
    signed_ratio: Iterable[float | None]
    discounts: Iterable[str]
    summaries: Iterable[bytes]
    partners: Iterable[bytes]
    # Those of their further pieces that are to be written, under `pair_keys(member, piece)`.
    further: Mapping[int, bytes] = field(default_factory=dict)

    def pieces(self) -> tuple[Integers, Integers]:
        """Return the member and number of each first piece, and then of each further one."""
        firsts = pair_keys(self.members, np.zeros_like(self.members))
        return split_pairs(np.concatenate([firsts, np.fromiter(self.further, np.int64)]))


def read_columns(method: str, members: Integers, *columns: str) -> Columns:
    """Read columns of the members' reputations and first pieces."""
    return _read(f"{LOCALS} JOIN {GLOBALS} USING (member_id, method)", method, members, columns)


def read_first_pieces(method: str, members: Integers, *columns: str) -> Columns:
    return _read(LOCALS, method, members, columns)


def _read(source: str, method: str, members: Integers, columns: Iterable[str]) -> Columns:
    wanted, ids = select_values(members.tolist())
    names = ["member_id", *columns]
    query = f"""
        SELECT {", ".join(names)} FROM {source}
        WHERE method = %s AND piece = 0 AND member_id IN ({wanted}) ORDER BY member_id
    """
    rows = fetch(query, [method, ids])
    found, *rest = zip(*rows, strict=True) if rows else [()] * len(names)
    return np.array(found, dtype=np.int64), rest


def read_pieces(method: str, keys: Integers) -> tuple[Integers, list[bytes]]:
    """Read the member and content of each piece that exists under `pair_keys(member, piece)`."""
    piece = f"{LOCALS} WHERE member_id = pair.first AND piece = pair.second AND method = %s"
    query, parameters = for_each_pair(*split_pairs(keys), "member_id, partners", piece)
    rows = fetch(query, [*parameters, method]) if len(keys) else []
    return np.array([member for member, _ in rows], dtype=np.int64), [piece for _, piece in rows]


def read_all_pieces(method: str, members: Integers) -> list[bytes]:
    wanted, ids = select_values(members.tolist())
    rows = fetch(
        f"SELECT partners FROM {LOCALS} WHERE method = %s AND member_id IN ({wanted})", [method, ids]
    )
    return [piece for (piece,) in rows]


def replace_shard(method: str, number: int, seen: shards.Basis, basis: shards.Basis, rows: Rows) -> None:
    """Store a recomputed shard, unless someone who started later has done so since it was `seen`."""
    began = time.monotonic()
    with shards.holding(method, [number]) as stored:
        if stored[number].supersedes(seen, basis):
            return
        in_shard = f"member_id %% {shards.SHARDS} = %s"
        if method == Method.GUARDED:  # one row each, so overwriting will do, and it spares the indexes
            query = f"SELECT member_id FROM {GLOBALS} WHERE method = %s AND {in_shard}"
            before = fetch_array([("id", "i8")], query, [method, number])["id"]
            amend(method, rows, starting_afresh=np.setdiff1d(before, rows.members))
        else:
            _delete(method, in_shard, number)
            for model, columns in _columns(method, rows).items():
                insert_columns(model, **columns)
        shards.mark(method, [number], basis)
    if connection.vendor == "sqlite" and (held := time.monotonic() - began) > 0.1:
        time.sleep(min(held / 4, 0.1))  # other writers poll for SQLite's one lock


def amend(method: str, rows: Rows, starting_afresh: Integers) -> None:
    """Write the rows. Further pieces that they do not hold are kept, except of those who start afresh."""
    if len(starting_afresh):
        afresh, ids = select_values(starting_afresh.tolist())
        _delete(method, f"member_id IN ({afresh})", ids)
    for model, columns in _columns(method, rows).items():
        upsert_columns(model, KEYS[model], **columns)


def _delete(method: str, condition: str, parameter: Any) -> None:
    with connection.cursor() as cursor:
        for table in GLOBALS, LOCALS:
            cursor.execute(f"DELETE FROM {table} WHERE method = %s AND {condition}", [method, parameter])


def _columns(method: str, rows: Rows) -> dict[type[Model], dict[str, Iterable[object]]]:
    members, numbers = rows.pieces()
    return {
        Reputation: {
            "member_id": rows.members.tolist(),
            "method": repeat(method),
            "interactions": rows.interactions.tolist(),
            "partner_count": rows.partner_counts.tolist(),
            "value": rows.value.tolist(),
            "spread": rows.spread.tolist(),
            "upside": rows.upside.tolist(),
            "signed_ratio": rows.signed_ratio,
        },
        LocalReputations: {
            "member_id": members.tolist(),
            "method": repeat(method),
            "piece": numbers.tolist(),
            "discounts": chain(rows.discounts, repeat("")),
            "summary": chain(rows.summaries, repeat(b"")),
            "partners": chain(rows.partners, rows.further.values()),
        },
    }
