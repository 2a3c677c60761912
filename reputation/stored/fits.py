"""The last guarded fit: every member's terms, and the providers' outages.

They are stored under each login of a member, so that they still apply after a login has changed hands.
"""

from dataclasses import dataclass, fields
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from reputation.models import FittedTerms, Method
from reputation.scoring.evidence import Integers, distinct, locate, split_pairs
from reputation.scoring.guarded.outages import outage_keys
from reputation.scoring.guarded.pairs import Pairs
from reputation.scoring.guarded.terms import Terms
from reputation.stored import packing, shards
from vomes.db.bulk import in_values, insert_columns

METHOD = Method.GUARDED.value
# The fit's basis is kept like that of one more shard.
SHARD = shards.SHARDS
BLOCK_IDS = 256
TERM_NAMES = [column.name for column in fields(Terms)]
TERMS = np.dtype([("login", "<i4"), *((name, "<f8") for name in TERM_NAMES)])
OUTAGES = np.dtype([("login", "<i4"), ("day", "<i4")])


@dataclass(frozen=True)
class Fit:
    """The part of a fit that concerns some members."""

    made_at: datetime | None  # None before the first
    last_interaction: int
    members: Integers  # those of them that it knows, in order
    terms: Terms
    outages: Integers

    def terms_of(self, members: Integers, vetted: Integers) -> Terms:
        """Return the terms of these members. The word of one who is new counts only if they are vetted."""
        found, places = locate(self.members, members)
        terms = Terms(*np.zeros((len(TERM_NAMES), len(members))))
        terms.usual_partner_mix[:] = 1
        for name in TERM_NAMES:
            getattr(terms, name)[found] = getattr(self.terms, name)[places]
        is_vetted = np.isin(members, vetted)
        terms.credibility[is_vetted], terms.soundness[is_vetted], terms.pair_cap[is_vetted] = 1, 1, np.inf
        return terms


def store(pairs: Pairs, terms: Terms, owners: Integers, seen: shards.Basis, basis: shards.Basis) -> None:
    """Replace the fit, unless someone who started later has done so since its basis was `seen`."""
    has_jobs, places = locate(pairs.members, owners)
    logins = np.flatnonzero(has_jobs & (owners > 0))
    table = packing.packed(TERMS, login=logins, **vars(terms[places[owners[has_jobs] > 0]]))

    providers, days = split_pairs(pairs.outages)
    starts, ends = (np.searchsorted(providers, owners[logins], side) for side in ("left", "right"))
    lengths = ends - starts
    rows = np.arange(lengths.sum()) + np.repeat(ends - lengths.cumsum(), lengths)
    outages = packing.packed(OUTAGES, login=np.repeat(logins, lengths), day=days[rows])

    blocks = distinct(logins // BLOCK_IDS)
    pieces = [packing.cut(each, each["login"] // BLOCK_IDS, blocks) for each in (table, outages)]
    with shards.holding(METHOD, [SHARD]) as stored:
        if not stored[SHARD].supersedes(seen, basis):
            FittedTerms.objects.all().delete()
            insert_columns(FittedTerms, block=blocks.tolist(), terms=pieces[0], outages=pieces[1])
            shards.mark(METHOD, [SHARD], basis)


def made_at() -> datetime | None:
    return shards.basis_of(METHOD, SHARD).as_of


def read(logins: NDArray[np.void]) -> Fit:
    """Read the fit for the holders of these logins. Of two merged since, the busier one's terms stand."""
    basis = shards.basis_of(METHOD, SHARD)
    blocks = in_values(distinct(logins["id"] // BLOCK_IDS).tolist())
    pieces = list(FittedTerms.objects.filter(block__in=blocks).values_list("terms", "outages"))
    table = np.frombuffer(b"".join(piece for piece, _ in pieces), TERMS)
    found, places = locate(logins["id"], table["login"])
    busiest_first = np.argsort(-table["jobs"][found], kind="stable")
    members, firsts = np.unique(logins["member"][places][busiest_first], return_index=True)
    table = table[found][busiest_first][firsts]

    outages = np.frombuffer(b"".join(piece for _, piece in pieces), OUTAGES)
    found, places = locate(logins["id"], outages["login"])
    keys = distinct(outage_keys(logins["member"][places], outages["day"][found]))
    return Fit(
        basis.as_of, basis.last_interaction, members, Terms(*(table[name] for name in TERM_NAMES)), keys
    )
