"""Classic folds, to and from the rows that store them."""

from dataclasses import dataclass, field
from itertools import repeat

import numpy as np

from reputation.models import Method
from reputation.scoring.classic import Folds, Parameters, root
from reputation.scoring.evidence import Integers, counts_of, pair_keys, split_pairs
from reputation.stored import tables
from reputation.stored.packing import (
    CLASSIC_PARTNER,
    CLASSIC_SUMMARY,
    MOST_IN_ONE_PIECE,
    cut,
    further_piece,
    packed,
    unpack_partners,
)

METHOD = Method.CLASSIC.value


@dataclass(frozen=True)
class Stored:
    """Members' own folds, and those of their pairs, in whole pieces."""

    own: Folds
    pairs: Folds
    # For each busy member, how many partners are in the pieces that were not read.
    unread: dict[int, int] = field(default_factory=dict)

    def as_rows(self, settings: Parameters) -> tables.Rows:
        own, pairs, ratio = self.own, self.pairs, self.own.ratio(settings)
        subject, partner = split_pairs(pairs.keys)
        in_hand = counts_of(own.keys, subject)
        counts = in_hand + np.fromiter(map(self.unread.get, own.keys.tolist(), repeat(0)), np.int64)
        is_spread = np.repeat(counts > MOST_IN_ONE_PIECE, in_hand)
        table = packed(CLASSIC_PARTNER, partner=partner, count=pairs.count, v=pairs.v, s=pairs.s)
        places = pair_keys(subject[is_spread], further_piece(partner[is_spread]))
        order, further = np.argsort(places, kind="stable"), np.unique(places)
        summaries = packed(CLASSIC_SUMMARY, count=own.count, partners=counts, v=own.v, s=own.s)
        return tables.Rows(
            members=own.keys,
            interactions=own.count,
            partner_counts=counts,
            value=root(ratio),
            spread=np.zeros(len(ratio)),
            upside=np.zeros(len(ratio)),
            signed_ratio=ratio.tolist(),
            discounts=repeat(""),
            summaries=summaries.view(f"V{summaries.itemsize}").tolist(),
            partners=cut(table[~is_spread], subject[~is_spread], own.keys),
            further=dict(
                zip(further.tolist(), cut(table[is_spread][order], places[order], further), strict=True)
            ),
        )


def read(wanted: Integers, wanted_pairs: Integers) -> Stored:
    """Read these members' folds, with every piece that one of the pairs would be in."""
    members, (summaries, firsts) = tables.read_first_pieces(METHOD, wanted, "summary", "partners")
    own = np.frombuffer(b"".join(summaries), CLASSIC_SUMMARY)
    counts = own["partners"]
    is_busy = counts > MOST_IN_ONE_PIECE
    subject, partner = split_pairs(wanted_pairs[np.isin(split_pairs(wanted_pairs)[0], members[is_busy])])
    owners, further = tables.read_pieces(METHOD, np.unique(pair_keys(subject, further_piece(partner))))
    keys, pairs = unpack_partners(np.concatenate([members, owners]), [*firsts, *further], CLASSIC_PARTNER)
    order = np.argsort(keys, kind="stable")
    keys, pairs = keys[order], pairs[order]
    unread = counts[is_busy] - counts_of(members[is_busy], split_pairs(keys)[0])
    return Stored(
        Folds(members, own["v"], own["s"], own["count"]),
        Folds(keys, pairs["v"], pairs["s"], pairs["count"]),
        dict(zip(members[is_busy].tolist(), unread.tolist(), strict=True)),
    )
