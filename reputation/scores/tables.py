"""Writing reputations in bulk, and the packed form of local ones."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise, repeat
from typing import Any

import numpy as np
from django.db import connection
from numpy.typing import NDArray

from reputation.models import LocalReputations, Method, Reputation
from reputation.scores import shards
from reputation.scores.sql import Parameter, among, fetch
from reputation.scoring.evidence import Floats, Integers, pair_keys, split_pairs
from vomes.bulk import insert_columns

GLOBALS, LOCALS = Reputation._meta.db_table, LocalReputations._meta.db_table

# The stored formats. Partners are in order of id.
CLASSIC_SUMMARY = np.dtype([("count", "<i8"), ("v", "<f8"), ("s", "<f8")])
CLASSIC_PARTNER = np.dtype([("partner", "<i4"), ("count", "<i4"), ("v", "<f8"), ("s", "<f8")])
GUARDED_SUMMARY = np.dtype([("time", "<i8"), ("value", "<f4")])
GUARDED_PARTNER = np.dtype([("partner", "<i4"), ("count", "<i4"), ("value", "<f8")])
PARTNER = {Method.CLASSIC: CLASSIC_PARTNER, Method.GUARDED: GUARDED_PARTNER}


@dataclass(frozen=True)
class Rows:
    """All that is stored about some members under one method, one entry for each."""

    members: Integers
    interactions: Integers
    value: Floats
    spread: Floats
    signed_ratio: Iterable[float | None]
    discounts: Iterable[str]
    summaries: Iterable[bytes]
    partners: Iterable[bytes]


def packed(dtype: np.dtype[np.void], **columns: Integers | Floats) -> NDArray[np.void]:
    table = np.empty(np.broadcast_shapes(*(column.shape for column in columns.values())), dtype)
    for name, column in columns.items():
        table[name] = column
    return table


def pack_partners(
    members: Integers, keys: Integers, dtype: np.dtype[np.void], **columns: Integers | Floats
) -> list[bytes]:
    """Cut the columns of sorted pairs into one piece for each of the sorted members."""
    subject, partner = split_pairs(keys)
    table = packed(dtype, partner=partner, **columns).tobytes()
    cuts = np.append(np.searchsorted(subject, members), len(subject)) * dtype.itemsize
    return [table[start:end] for start, end in pairwise(cuts.tolist())]


def unpack_partners(
    members: Integers, pieces: Sequence[bytes], dtype: np.dtype[np.void], only: Integers | None = None
) -> tuple[Integers, NDArray[np.void]]:
    """The pair keys and columns of these members' partners, or of `only` some of them."""
    table = np.frombuffer(b"".join(pieces), dtype)
    ends = np.cumsum([len(piece) // dtype.itemsize for piece in pieces], dtype=np.int64)
    if only is None:
        subject = np.repeat(members, np.diff(ends, prepend=0))
    else:
        places = np.flatnonzero(np.isin(table["partner"], only))
        table, subject = table[places], members[np.searchsorted(ends, places, "right")]
    return pair_keys(subject, table["partner"]), table


def read_columns(method: str, members: Integers, *columns: str) -> tuple[Integers, list[tuple[Any, ...]]]:
    """Those of the members who have jobs, sorted, and the columns asked for from either table."""
    condition, ids = among("g.member_id", members)
    rows = fetch(
        f"SELECT g.member_id, {', '.join(columns)} FROM {GLOBALS} g JOIN {LOCALS} l "
        "ON l.member_id = g.member_id AND l.method = g.method "
        f"WHERE g.method = %s AND {condition} ORDER BY 1",
        [method, ids],
    )
    found, *rest = zip(*rows, strict=True) if rows else [()] * (len(columns) + 1)
    return np.array(found, dtype=np.int64), rest


def replace_shard(method: str, number: int, seen: shards.Basis, basis: shards.Basis, rows: Rows) -> None:
    """Store a recomputed shard, unless someone who started later has done so since it was `seen`."""
    began = time.monotonic()
    with shards.holding(method, [number]) as stored:
        if stored[number].supersedes(seen, basis):
            return
        _replace(method, f"member_id %% {shards.SHARDS} = %s", number, rows)
        shards.mark(method, [number], basis)
    if connection.vendor == "sqlite" and (held := time.monotonic() - began) > 0.1:
        time.sleep(min(held / 4, 0.1))  # other writers poll for SQLite's one lock


def replace_members(method: str, members: Integers, rows: Rows) -> None:
    _replace(method, *among("member_id", members), rows)


def _replace(method: str, condition: str, parameter: Parameter, rows: Rows) -> None:
    with connection.cursor() as cursor:
        for table in GLOBALS, LOCALS:
            cursor.execute(f"DELETE FROM {table} WHERE method = %s AND {condition}", [method, parameter])
    members, partners, size = rows.members.tolist(), list(rows.partners), PARTNER[Method(method)].itemsize
    insert_columns(
        Reputation,
        member_id=members,
        method=repeat(method),
        interactions=rows.interactions.tolist(),
        partner_count=[len(piece) // size for piece in partners],
        value=rows.value.tolist(),
        spread=rows.spread.tolist(),
        signed_ratio=rows.signed_ratio,
    )
    insert_columns(
        LocalReputations,
        member_id=members,
        method=repeat(method),
        discounts=rows.discounts,
        summary=rows.summaries,
        partners=partners,
    )
