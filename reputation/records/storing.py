"""Adding checked jobs to the records, one transaction for each batch."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from django.db import IntegrityError, transaction

from reputation.formats.outcomes import Skip
from reputation.models import Holding, Interaction, JobImport, Retention
from reputation.records import rows
from reputation.records.batches import Batch, Pacer
from reputation.records.checking import Progress
from reputation.records.names import Names, rows_of
from reputation.scoring.evidence import FAILED, IN_TIME, LATE
from reputation.stored.changes import lock_records, records_added
from reputation.stored.interactions import last_id
from vomes.db.locking import lock
from vomes.errors import Conflict


class Added(NamedTuple):
    qualities: Sequence[int]  # of the jobs that were new
    confirmed: Sequence[int] = ()  # ids of stored jobs that came again, unchanged
    differing: int = 0


def store_batches(job_import: JobImport, batches: Iterable[Batch], progress: Progress | None = None) -> None:
    """Store the batches, resuming where an earlier run stopped. Two runs may overlap."""
    names, pacer, position = Names(job_import), Pacer(), 0
    for batch in batches:
        pacer.yield_lock()
        with transaction.atomic():
            lock_records()
            lock(job_import)
            if job_import.status in (JobImport.Status.UNDOING, JobImport.Status.UNDONE):
                raise Conflict("The import was undone while it ran.")
            if job_import.position == position:
                _store(job_import, batch, names)
        if job_import.differing:
            # A name in a job that was left out has no job to keep an undo from deleting its login.
            names = Names(job_import)
        position += batch.size
        if progress:
            progress(job_import.progress)


def _store(job_import: JobImport, batch: Batch, names: Names) -> None:
    kept = batch.since(Retention.current().cutoff)
    if expired := batch.size - kept.size:
        job_import.skipped[Skip.EXPIRED] = job_import.skipped.get(Skip.EXPIRED, 0) + expired
    batch = kept
    names.learn(batch)
    highest_before = last_id()
    try:
        # Most batches are all new, and to try is cheaper than to ask.
        with transaction.atomic():
            rows.insert(rows_of(batch, names.sites, names.logins))
        added = Added(batch.quality)
    except IntegrityError:
        added = _insert_new(list(rows_of(batch, names.sites, names.logins)))

    spans = rows.spans_of(added.confirmed)
    if added.qualities:
        # The lock keeps out every other writer, so all that is above the old top is ours.
        first = (
            Interaction.objects.filter(pk__gt=highest_before).order_by("pk").values_list("pk", flat=True)[0]
        )
        spans.append((first, last_id()))
        records_added()
    Holding.objects.bulk_create(
        Holding(job_import=job_import, first=first, last=last) for first, last in spans
    )
    _count(job_import, added, batch.size)


def _insert_new(offered: list[rows.JobRow]) -> Added:
    """Insert the jobs that are new, and count those that contradict a stored one."""
    stored = rows.find(row[:3] for row in offered)
    new: dict[rows.Identity, rows.JobRow] = {}
    confirmed, differing = [], 0
    for row in offered:
        if (match := stored.get(row[:3])) is None:
            differing += new.setdefault(row[:3], row) != row
        elif match[1] == row:
            confirmed.append(match[0])
        else:
            differing += 1
    rows.insert(new.values())
    return Added([int(row[Batch._fields.index("quality")]) for row in new.values()], confirmed, differing)


def _count(job_import: JobImport, added: Added, offered: int) -> None:
    job_import.in_time += added.qualities.count(IN_TIME)
    job_import.late += added.qualities.count(LATE)
    job_import.failed += added.qualities.count(FAILED)
    job_import.duplicates += offered - len(added.qualities)
    job_import.differing += added.differing
    job_import.progress = job_import.position / job_import.usable
    job_import.save()
