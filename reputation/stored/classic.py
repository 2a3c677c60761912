"""Keeping classic reputations current: folding in what is new where that is cheaper than starting again."""

from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

import numpy as np

from reputation.models import Method, MovedMember
from reputation.scoring.classic import (
    Folds,
    Parameters,
    fold_members,
    fold_pairs,
    scores_from,
    sides_of,
)
from reputation.scoring.evidence import Flags, Integers, Jobs, Scores, pair_keys, split_pairs
from reputation.stored import classic_rows, interactions, shards, tables
from reputation.stored.shards import SHARDS, Basis
from vomes.members.models import Infrastructure

METHOD = Method.CLASSIC.value
# More new records than this, and than a twentieth of all, are quicker to take in by a full recompute.
FEW_RECORDS = 20_000
FOLDED_AT_ONCE = 1_000_000

# Members' own folds, and those of their pairs.
Folded = tuple[Folds, Folds]


def parameters() -> Parameters:
    settings = Infrastructure.current()
    return Parameters(settings.beta, settings.start_value, settings.start_weight)


def basis_now(settings: Parameters) -> Basis:
    return Basis.now(f"{settings.beta!r} {settings.initial_v!r} {settings.initial_s!r}")


def needs_rebuild(stored: Basis, wanted: Basis) -> bool:
    new = wanted.last_interaction - stored.last_interaction
    return not stored.extends_to(wanted) or new > max(FEW_RECORDS, stored.last_interaction / 20)


def catch_up(numbers: Collection[int] = range(SHARDS)) -> None:
    while True:
        settings = parameters()
        wanted = basis_now(settings)
        behind = shards.behind(METHOD, wanted, numbers)
        if far := {number: basis for number, basis in behind.items() if needs_rebuild(basis, wanted)}:
            _rebuild(far, wanted, settings)
        for stored in {basis for number, basis in behind.items() if number not in far}:
            _advance([number for number in behind if behind[number] == stored], stored, wanted, settings)
        # Another process may have got in first with less. Then go again, from where it left off.
        if not behind or not shards.behind(METHOD, wanted, numbers):
            return


def read(subjects: Integers, observers: Integers) -> Scores:
    wanted = pair_keys(np.repeat(subjects, len(observers)), np.tile(observers, len(subjects)))
    stored = classic_rows.read(subjects, wanted)
    return scores_from(stored.own.at(subjects), stored.pairs, observers, parameters())


def _rebuild(stale: dict[int, Basis], wanted: Basis, settings: Parameters) -> None:
    jobs = interactions.every_job(wanted.last_interaction)
    user, provider = ((side % SHARDS).astype(np.int8) for side in (jobs.user, jobs.provider))
    for number, seen in stale.items():
        rows = np.flatnonzero((user == number) | (provider == number))
        folded = _fold_by_period(jobs[rows], user[rows] == number, provider[rows] == number, settings)
        tables.replace_shard(METHOD, number, seen, wanted, classic_rows.Stored(*folded).as_rows(settings))


def _advance(numbers: list[int], stored: Basis, wanted: Basis, settings: Parameters) -> None:
    """Refold the jobs of each member concerned from their earliest new one on; for a moved login, all."""
    # Another process may be further on with records and yet not with moves. Never mark a shard backwards.
    wanted = replace(wanted, last_interaction=max(stored.last_interaction, wanted.last_interaction))
    new = interactions.jobs_between(stored.last_interaction, wanted.last_interaction)
    moved = _touched_by_moves(stored, wanted)
    concerned = np.concatenate([new.user, new.provider, moved])
    members, place = np.unique(concerned, return_inverse=True)
    since = np.full(len(members), -interactions.ALWAYS)
    np.minimum.at(since, place, np.concatenate([new.finished, new.finished, moved * 0 + interactions.ALWAYS]))
    ours = np.isin(members % SHARDS, numbers)
    members, since = members[ours], since[ours]

    tails, for_user = interactions.jobs_of(members, since, stored.last_interaction)
    carried = np.setdiff1d(members, moved)
    was_stored = np.isin(np.where(for_user, tails.user, tails.provider), carried)
    before = _fold(tails, for_user & was_stored, ~for_user & was_stored, settings)
    after = _fold(
        Jobs.joined([tails, new]),
        np.concatenate([for_user, np.isin(new.user, members)]),
        np.concatenate([~for_user, np.isin(new.provider, members)]),
        settings,
    )
    # A pair with no new job stays as it is, so its piece need not even be read.
    met = np.concatenate([pair_keys(new.user, new.provider), pair_keys(new.provider, new.user)])
    keys = after[1].keys
    changed = keys[np.isin(keys, met) | np.isin(split_pairs(keys)[0], moved)]
    was = classic_rows.read(carried, changed)
    own = was.own.with_tail_replaced(before[0], after[0], settings.beta)
    pairs = was.pairs.with_tail_replaced(before[1], after[1].at(changed), settings.beta)
    rows = replace(was, own=own, pairs=pairs).as_rows(settings)
    with shards.holding(METHOD, numbers) as bases:
        if set(bases.values()) == {stored}:
            tables.amend(METHOD, rows, starting_afresh=np.intersect1d(members, moved))
            shards.mark(METHOD, numbers, wanted)


def _touched_by_moves(stored: Basis, wanted: Basis) -> Integers:
    """Return who gained or lost a login, and their partners, who now know them by another id."""
    if stored.moves >= wanted.moves:
        return np.empty(0, dtype=np.int64)
    moves = MovedMember.objects.filter(move__gt=stored.moves).values_list("member_id", flat=True)
    moved = np.unique(np.array(list(moves), dtype=np.int64))
    jobs, _ = interactions.jobs_of(moved, np.full(len(moved), interactions.ALWAYS), wanted.last_interaction)
    return np.unique(np.concatenate([moved, jobs.user, jobs.provider]))


def _fold(jobs: Jobs, for_user: Flags, for_provider: Flags, settings: Parameters) -> Folded:
    sides = sides_of(jobs, for_user, for_provider)
    return fold_members(sides, settings.beta), fold_pairs(sides, settings.beta)


def _fold_by_period(jobs: Jobs, for_user: Flags, for_provider: Flags, settings: Parameters) -> Folded:
    """Fold in parts, since sorting all of a busy site's jobs takes several times their memory."""
    periods = 1 + len(jobs) // FOLDED_AT_ONCE
    if periods == 1:
        return _fold(jobs, for_user, for_provider, settings)
    cuts = np.quantile(jobs.finished, np.arange(1, periods) / periods)
    own, pairs = _fold(jobs[:0], for_user[:0], for_provider[:0], settings)
    for start, end in pairwise([-np.inf, *cuts, np.inf]):
        within = (start <= jobs.finished) & (jobs.finished < end)
        later = _fold(jobs, for_user & within, for_provider & within, settings)
        own, pairs = own.followed_by(later[0], settings.beta), pairs.followed_by(later[1], settings.beta)
    return own, pairs
