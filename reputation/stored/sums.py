"""Kept sums: the jobs counted by provider, user and day, so that a new fit reads only the new jobs.

Each row covers one block of interaction ids, and names logins. So a login can change hands without
touching them, a deletion discards only its own blocks, and workers can share the blocks among them.
"""

import io
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from django.db import transaction

from reputation.models import ChangeCounter, JobSums
from reputation.scoring.evidence import Integers, Jobs
from reputation.scoring.guarded.daily import DailyCounts
from reputation.scoring.guarded.self_reports import ignored_reports
from reputation.stored import counters, interactions
from reputation.stored.sql import fetch_bytes
from vomes.db.bulk import insert_columns

# Stored rows depend on this. To change it, delete them in a migration.
BLOCK_IDS = 100_000
# Each column adds a fifth to the time of reading, and the guarded method never uses this one.
FIELDS = [field for field in interactions.FIELDS if field[0] != "requested"]
COMPLETE_SUMS = f"SELECT counts FROM {JobSums._meta.db_table} WHERE block = %s AND last_interaction >= %s"


class Block(NamedTuple):
    imported: DailyCounts
    self_reported: DailyCounts


def daily_counts(last: int, vetted: Integers, owners: Integers, first_day: int | None = None) -> DailyCounts:
    """Return the merged counts of all jobs up to an id, by member. `owners` has each login id's member."""

    def by_member(counts: DailyCounts) -> DailyCounts:
        counts = counts if first_day is None else counts[counts.day >= first_day]
        user, provider = (owners.take(logins, mode="clip") for logins in (counts.user, counts.provider))
        return replace(counts, user=user, provider=provider)

    blocks = [Block(*map(by_member, _current(number, last))) for number in _numbers(last)]
    imported = [block.imported for block in blocks]
    reported = DailyCounts.joined([block.self_reported for block in blocks])
    return DailyCounts.merged_from([*imported, _believed(reported, imported, vetted)])


def _believed(reported: DailyCounts, imported: list[DailyCounts], vetted: Integers) -> DailyCounts:
    """Return the self-reported rows that count."""
    if np.isin(reported.provider, vetted).all():
        return reported
    user = np.concatenate([each.user for each in (reported, *imported)])
    provider = np.concatenate([each.provider for each in (reported, *imported)])
    is_self_reported = np.repeat([True, False], [len(reported), len(user) - len(reported)])
    return reported[~ignored_reports(user, provider, is_self_reported, vetted)[: len(reported)]]


def missing_blocks(last: int) -> list[int]:
    """Return the numbers of the blocks, up to an id, that have no sums at all."""
    return sorted(set(_numbers(last)) - set(JobSums.objects.values_list("block", flat=True)))


def sum_share(last: int, part: int, parts: int) -> None:
    """Sum one worker's share of the missing blocks, reading no other jobs."""
    # Newest first, or a worker that is done would not know that another still has this block to sum.
    for number in reversed(missing_blocks(last)):
        if number % parts == part:
            _current(number, last)


def discard(first_id: int, last_id: int) -> None:
    JobSums.objects.filter(block__range=(first_id // BLOCK_IDS, last_id // BLOCK_IDS)).delete()


def _numbers(last: int) -> range:
    return range(min(interactions.first_id(), last) // BLOCK_IDS, last // BLOCK_IDS + 1)


def _current(number: int, last: int) -> Block:
    """Return a block's sums, after adding and storing the jobs that they lack."""
    last = min(last, (number + 1) * BLOCK_IDS - 1)
    if packed := fetch_bytes(COMPLETE_SUMS, [number, last]):
        return _unpacked(packed)

    removals = counters.removals()
    stored = JobSums.objects.filter(block=number).first()
    after = stored.last_interaction if stored else number * BLOCK_IDS - 1
    last = max(last, after)  # another worker may have got further meanwhile
    block = _read(after, last)
    if stored:
        pairs = zip(_unpacked(stored.counts), block, strict=True)
        block = Block(*(DailyCounts.joined(pair).merged() for pair in pairs))
    if not last:  # an installation with no jobs stays empty, or `restore` would refuse it
        return block
    packed = _packed(block)
    with transaction.atomic():
        # A deletion since we began may have taken jobs that we read. It also calls for another fit.
        if counters.locked(ChangeCounter.Kind.REMOVALS).count == removals:
            JobSums.objects.filter(block=number).delete()
            insert_columns(JobSums, block=[number], last_interaction=[last], counts=[packed])
    return block


def _read(after: int, last: int) -> Block:
    imported = interactions.between(after, last, False, FIELDS)
    # Where imported jobs have taken every id, a second scan would find nothing.
    reported = (
        imported[:0] if len(imported) == last - after else interactions.between(after, last, True, FIELDS)
    )
    return Block(_counted(imported), _counted(reported))


def _counted(rows: np.ndarray) -> DailyCounts:
    user, provider, finished, quality, fault = (rows[name] for name, _ in FIELDS)
    return DailyCounts.of(Jobs(user, provider, finished, np.zeros(len(rows)), quality, fault))


def _packed(block: Block) -> bytes:
    buffer = io.BytesIO()
    for counts in block:
        for column in vars(counts).values():
            np.save(buffer, column)
    return buffer.getvalue()


def _unpacked(packed: bytes | memoryview) -> Block:
    buffer = io.BytesIO(packed)

    def columns() -> Iterator[Integers]:
        return (np.load(buffer) for _ in DailyCounts.__dataclass_fields__)

    return Block(DailyCounts(*columns()), DailyCounts(*columns()))
