"""Keeping guarded reputations current. Each depends on all the others, so any change calls for a new fit."""

import hashlib
from collections.abc import Iterable
from itertools import repeat

import numpy as np
from django.db.models import Exists, OuterRef

from reputation.models import Interaction, Method, Pattern
from reputation.scoring.evidence import Integers, Scores, counts_of, distinct, split_pairs
from reputation.scoring.guarded import patterns
from reputation.scoring.guarded.assessment import Globals, GuardedAssessment, Locals, scores_from
from reputation.scoring.guarded.discounts import discounts_of
from reputation.scoring.guarded.fit import fit
from reputation.scoring.guarded.pairs import Pairs, pairs_of
from reputation.scoring.guarded.terms import Terms
from reputation.stored import fits, interactions, packing, shards, sums, tables
from reputation.stored.shards import SHARDS, Basis
from vomes.members.models import Login, Member
from vomes.organizations.models import Membership

METHOD = Method.GUARDED.value
# Raise it when the model changes, so that what an earlier release stored is recomputed.
MODEL_VERSION = 4


def trusted_now() -> tuple[Integers, Integers]:
    """Return the ids of the trusted members who are not on probation, and of the vetted providers."""
    on_probation = Membership.objects.current().filter(probation_until__isnull=False).values("member")
    trusted = Member.objects.filter(is_trusted=True).exclude(pk__in=on_probation).values_list("pk", flat=True)
    vetted = Member.objects.filter(is_vetted=True).values_list("pk", flat=True)
    return _sorted(trusted), _sorted(vetted)


def basis_now(trusted: Integers, vetted: Integers) -> Basis:
    digest = hashlib.sha256(np.concatenate([trusted, [0], vetted]).astype("<i8").tobytes()).hexdigest()
    return Basis.now(f"{MODEL_VERSION} {digest}")


def catch_up() -> None:
    """Fit the model again if anything has changed, and then store everyone's reputation."""
    trusted = trusted_now()
    wanted = basis_now(*trusted)
    if stale := shards.behind(METHOD, wanted):
        _store(GuardedAssessment.of(*refit(wanted, *trusted)), stale, wanted)


def refit(wanted: Basis, trusted: Integers, vetted: Integers) -> tuple[Pairs, Terms]:
    """Make and store the fit that verdicts go by, from the kept sums and the jobs that they lack.

    Logins that only a VO has joined are fitted apart, and their holder is not trusted. Otherwise one VO
    could change what is usual at a site, and so every verdict, by giving many logins to one person.
    """
    seen, owners = shards.basis_of(METHOD, fits.SHARD), interactions.all_owners()
    joined = _joined_on_a_vos_word()
    joined = joined[joined < len(owners)]
    apart = owners.copy()
    apart[joined] = owners.max(initial=0) + 1 + np.arange(len(joined))
    counts = sums.daily_counts(wanted.last_interaction, vetted, apart)
    pairs = pairs_of(counts)
    terms = fit(pairs, np.setdiff1d(trusted, owners[joined]), vetted)
    fits.store(pairs, terms, apart, seen, wanted)
    if len(joined):
        del counts, pairs
        # A member's own reputation still comes from all of their logins.
        ids = np.flatnonzero(owners > 0)
        fitted = fits.read(packing.packed(np.dtype(interactions.LOGIN), id=ids, member=owners[ids]))
        pairs = pairs_of(sums.daily_counts(wanted.last_interaction, vetted, owners), fitted.outages)
        terms = fitted.terms_of(pairs.members, vetted)
    return pairs, terms


def _joined_on_a_vos_word() -> Integers:
    """Return the ids of users' logins, held on a VO's word, whose holder has jobs under another too."""
    has_used, has_provided = (
        Exists(Interaction.objects.filter(**{role: OuterRef("pk")})) for role in ("user", "provider")
    )
    others = Login.objects.filter(has_used | has_provided, member=OuterRef("member")).exclude(
        pk=OuterRef("pk")
    )
    joined = Login.objects.filter(Exists(others), has_used, ~has_provided, basis=Login.Basis.VO)
    return _sorted(joined.values_list("pk", flat=True))


def read(subjects: Integers, observers: Integers) -> Scores:
    columns = "interactions", "value", "spread", "upside", "partners"
    members, (count, value, spread, upside, partners) = tables.read_columns(METHOD, subjects, *columns)
    keys, pairs = packing.unpack_partners(members, partners, packing.GUARDED_PARTNER, observers)
    known = Globals(members, np.array(count), np.array(value), np.array(spread), np.array(upside))
    return scores_from(known, Locals(keys, pairs["count"], pairs["value"]), subjects, observers)


def _sorted(ids: Iterable[int]) -> Integers:
    return distinct(np.array(list(ids), dtype=np.int64))


def _store(assessment: GuardedAssessment, stale: dict[int, Basis], wanted: Basis) -> None:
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
            upside=known.upside[own],
            signed_ratio=repeat(None),
            discounts=["\n".join(discounts.get(member, ())) for member in members.tolist()],
            summaries=[history.tobytes() for history in histories[own]],
            partners=packing.cut(table, subject, members),
        )
        tables.replace_shard(METHOD, number, before, wanted, rows)


def _store_patterns(assessment: GuardedAssessment, seen: Basis, wanted: Basis) -> None:
    """Store the patterns ahead of shard 0, so that a run killed in between is repeated."""
    finders = {Pattern.Kind.RING: patterns.rings, Pattern.Kind.FAILING_PROVIDER: patterns.failing_providers}
    found = [
        Pattern(kind=kind, **each._asdict()) for kind, find in finders.items() for each in find(assessment)
    ]
    with shards.holding(METHOD, [0]) as stored:
        if not stored[0].supersedes(seen, wanted):
            Pattern.objects.all().delete()
            Pattern.objects.bulk_create(found)
