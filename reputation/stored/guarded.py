"""Keeping guarded reputations current. Each depends on all the others, so any change recomputes them all."""

import hashlib
from itertools import repeat

import numpy as np
from django.db.models import QuerySet

from reputation.models import Method, Pattern
from reputation.scoring.evidence import Integers, Scores, counts_of, distinct, split_pairs
from reputation.scoring.guarded import patterns
from reputation.scoring.guarded.assessment import Assessment, Globals, Locals, assess, scores_from
from reputation.scoring.guarded.discounts import discounts_of
from reputation.stored import interactions, packing, shards, tables
from reputation.stored.shards import SHARDS, Basis
from vomes.members.models import Member

METHOD = Method.GUARDED.value


def trusted_now() -> tuple[Integers, Integers]:
    """Return the ids of the members whom the operator put in a VO, and of the vetted providers."""
    in_vo = Member.objects.filter(is_trusted=True).values_list("pk", flat=True)
    vetted = Member.objects.filter(is_vetted=True).values_list("pk", flat=True)
    return _sorted(in_vo), _sorted(vetted)


def basis_now(in_vo: Integers, vetted: Integers) -> Basis:
    return Basis.now(hashlib.sha256(np.concatenate([in_vo, [0], vetted]).astype("<i8").tobytes()).hexdigest())


def catch_up() -> None:
    trusted = trusted_now()
    wanted = basis_now(*trusted)
    if stale := shards.behind(METHOD, wanted):
        _store(assess(interactions.every_job(wanted.last_interaction), *trusted), stale, wanted)


def read(subjects: Integers, observers: Integers) -> Scores:
    columns = "interactions", "value", "spread", "partners"
    members, (count, value, spread, partners) = tables.read_columns(METHOD, subjects, *columns)
    keys, pairs = packing.unpack_partners(members, partners, packing.GUARDED_PARTNER, observers)
    known = Globals(members, np.array(count), np.array(value), np.array(spread))
    return scores_from(known, Locals(keys, pairs["count"], pairs["value"]), subjects, observers)


def _sorted(ids: "QuerySet[Member, int]") -> Integers:
    return distinct(np.array(list(ids), dtype=np.int64))


def _store(assessment: Assessment, stale: dict[int, Basis], wanted: Basis) -> None:
    known, seen, discounts = assessment.globals(), assessment.locals(), discounts_of(assessment)
    times, values = assessment.history()
    histories = packing.packed(packing.GUARDED_SUMMARY, time=times, value=values)
    pair_shard = (split_pairs(seen.keys)[0] % SHARDS).astype(np.int8)
    if 0 in stale:
        _store_patterns(assessment, stale[0], wanted)
    for number, before in stale.items():
        own, pairs = known.members % SHARDS == number, np.flatnonzero(pair_shard == number)
        members = known.members[own]
        subject, partner = split_pairs(seen.keys[pairs])
        table = packing.packed(
            packing.GUARDED_PARTNER, partner=partner, count=seen.count[pairs], value=seen.value[pairs]
        )
        rows = tables.Rows(
            members=members,
            interactions=known.interactions[own],
            partner_counts=counts_of(members, subject),
            value=known.value[own],
            spread=known.spread[own],
            signed_ratio=repeat(None),
            discounts=["\n".join(discounts.get(member, ())) for member in members.tolist()],
            summaries=[history.tobytes() for history in histories[own]],
            partners=packing.cut(table, subject, members),
        )
        tables.replace_shard(METHOD, number, before, wanted, rows)


def _store_patterns(assessment: Assessment, seen: Basis, wanted: Basis) -> None:
    """Patterns go with shard 0, and ahead of it: a run that is killed in between is repeated."""
    finders = {Pattern.Kind.RING: patterns.rings, Pattern.Kind.FAILING_PROVIDER: patterns.failing_providers}
    found = [
        Pattern(kind=kind, **each._asdict()) for kind, find in finders.items() for each in find(assessment)
    ]
    with shards.holding(METHOD, [0]) as stored:
        if not stored[0].supersedes(seen, wanted):
            Pattern.objects.all().delete()
            Pattern.objects.bulk_create(found)
