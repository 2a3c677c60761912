"""Deleting the job records that are older than the retention period."""

from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal

from reputation.models import Interaction, RejectedRow, Retention
from reputation.records import rows
from reputation.records.batches import BATCH_JOBS, Pacer
from reputation.stored.changes import lock_records, records_removed
from vomes.audit.log import record
from vomes.db.bulk import in_values
from vomes.members.actors import SYSTEM
from vomes.operations.background import slow_task

# Sent with `jobs`, a queryset, in the transaction that is about to delete them.
jobs_expiring = Signal()


def jobs_before(cutoff: datetime | None) -> QuerySet[Interaction]:
    return (
        Interaction.objects.filter(finished__lt=cutoff.timestamp()) if cutoff else Interaction.objects.none()
    )


def has_expired_records() -> bool:
    cutoff = Retention.current().cutoff
    return jobs_before(cutoff).exists() or _rejected_before(cutoff).exists()


@slow_task("expire_jobs")
def expire_jobs() -> None:
    """Delete expired jobs, oldest first. Each batch reads the period afresh, so turning it off stops this."""
    pacer = Pacer()
    while _expire_some():
        pacer.yield_lock()


@transaction.atomic
def _expire_some() -> bool:
    lock_records()
    cutoff = Retention.current().cutoff
    ids = list(jobs_before(cutoff).order_by("finished").values_list("pk", flat=True)[:BATCH_JOBS])
    if not ids:
        _rejected_before(cutoff).delete()
        return False
    jobs_expiring.send(Interaction, jobs=Interaction.objects.filter(pk__in=in_values(ids)))
    rows.delete(rows.spans_of(ids))
    records_removed(min(ids), max(ids))
    after = {"jobs": len(ids), "before": f"{cutoff:%Y-%m-%d}"}
    record(SYSTEM, "jobs.expired", "Deleted job records past the retention period", after=after)
    return True


def _rejected_before(cutoff: datetime | None) -> QuerySet[RejectedRow]:
    """Return the bad rows of old imports, which name users too."""
    return (
        RejectedRow.objects.filter(job_import__created_at__lt=cutoff)
        if cutoff
        else RejectedRow.objects.none()
    )
