"""The packed form of local reputations. Released data holds these layouts: never change them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from reputation.models import Method
from reputation.scoring.evidence import Floats, Integers, pair_keys

# Within a piece, partners are in order of id.
CLASSIC_SUMMARY = np.dtype([("count", "<i8"), ("partners", "<i8"), ("v", "<f8"), ("s", "<f8")])
CLASSIC_PARTNER = np.dtype([("partner", "<i4"), ("count", "<i4"), ("v", "<f8"), ("s", "<f8")])
GUARDED_SUMMARY = np.dtype([("time", "<i8"), ("value", "<f4")])
GUARDED_PARTNER = np.dtype([("partner", "<i4"), ("count", "<i4"), ("value", "<f8")])
PARTNER = {Method.CLASSIC: CLASSIC_PARTNER, Method.GUARDED: GUARDED_PARTNER}

# Piece 0 holds a member's partners. Past this many classic ones, they are spread over further pieces,
# so that a new job rewrites only a little of what is stored about a busy site.
MOST_IN_ONE_PIECE, FURTHER_PIECES = 256, 32


def further_piece(partners: Integers) -> Integers:
    return 1 + partners % FURTHER_PIECES


def packed(dtype: np.dtype[np.void], **columns: Integers | Floats) -> NDArray[np.void]:
    table = np.empty(np.broadcast_shapes(*(column.shape for column in columns.values())), dtype)
    for name, column in columns.items():
        table[name] = column
    return table


def cut(table: NDArray[np.void], owner_of_row: Integers, owners: Integers) -> list[bytes]:
    """Cut a table into one piece for each of the owners. All three are in order of owner."""
    whole = table.tobytes()
    cuts = np.append(np.searchsorted(owner_of_row, owners), len(table)) * table.itemsize
    return [whole[start:end] for start, end in pairwise(cuts.tolist())]


def unpack_partners(
    members: Integers, pieces: Sequence[bytes], dtype: np.dtype[np.void], only: Integers | None = None
) -> tuple[Integers, NDArray[np.void]]:
    """Return the pair keys and columns of these members' partners, or of `only` some of them."""
    table = np.frombuffer(b"".join(pieces), dtype)
    ends = np.cumsum([len(piece) // dtype.itemsize for piece in pieces], dtype=np.int64)
    if only is None:
        subject = np.repeat(members, np.diff(ends, prepend=0))
    else:
        places = np.flatnonzero(np.isin(table["partner"], only))
        table, subject = table[places], members[np.searchsorted(ends, places, "right")]
    return pair_keys(subject, table["partner"]), table
