"""An import from start to finish. Commands, uploads and reports all end here."""

from collections.abc import Iterable, Sequence

from django.db import transaction

from reputation.formats.outcomes import Job
from reputation.formats.readers import TABLE
from reputation.models import JobImport, RejectedRow
from reputation.records.batches import BATCH_JOBS, Batch
from reputation.records.checking import CheckedFile, Progress
from reputation.records.rows import chunks
from reputation.records.storing import store_batches
from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.members.actors import Actor, require
from vomes.members.models import NAME_LENGTH

OPERATOR_ONLY = "Only the operator can import jobs or undo an import."


def import_file(actor: Actor, checked: CheckedFile, progress: Progress | None = None) -> JobImport:
    """Store a checked file here and now. If this is killed, importing the file again adds the rest."""
    require(actor.is_operator, OPERATOR_ONLY)
    with transaction.atomic():
        job_import = begin(actor, checked.name, JobImport.Origin.COMMAND)
        save_findings(job_import, checked)
    complete(actor, job_import, checked.batches, progress)
    return job_import


def store_jobs(actor: Actor, jobs: Sequence[Job], *, name: str, format: str = TABLE) -> JobImport:
    """Store jobs that code has made. With the format of a scheduler's log, their providers are vetted."""
    require(actor.is_operator, OPERATOR_ONLY)
    job_import = begin(actor, name, JobImport.Origin.COMMAND, format=format, usable=len(jobs))
    complete(actor, job_import, map(Batch.of, chunks(jobs, BATCH_JOBS)))
    return job_import


def begin(actor: Actor, name: str, origin: JobImport.Origin, **fields: object) -> JobImport:
    fields.setdefault("status", JobImport.Status.IMPORTING)
    return JobImport.objects.create(name=name[:NAME_LENGTH], origin=origin, started_by=actor.member, **fields)


def save_findings(job_import: JobImport, checked: CheckedFile) -> None:
    job_import.format = checked.format
    job_import.notes = checked.notes
    job_import.usable = checked.usable
    job_import.skipped = dict(checked.skipped)
    job_import.save()
    job_import.rejected_rows.all().delete()
    RejectedRow.objects.bulk_create(
        RejectedRow(job_import=job_import, **bad_row._asdict()) for bad_row in checked.bad_rows
    )


def complete(
    actor: Actor, job_import: JobImport, batches: Iterable[Batch], progress: Progress | None = None
) -> None:
    store_batches(job_import, batches, progress)
    with transaction.atomic():
        lock(job_import)
        if job_import.status != JobImport.Status.IMPORTING:
            return
        job_import.status = JobImport.Status.DONE
        job_import.save()
        job_import.parts.all().delete()
        if job_import.imported:
            after = {"import": job_import.pk, "imported": job_import.imported}
            record(actor, "jobs.imported", "Imported job records", after=after)


def totals(imports: Sequence[JobImport]) -> dict[str, object]:
    """Return the counts that `import_jobs --json` prints and the API answers."""
    counts = ("imported", "duplicates", "differing", "in_time", "late", "failed")
    reasons = sorted({reason for each in imports for reason in each.skipped})
    return {
        **{count: sum(getattr(each, count) for each in imports) for count in counts},
        "skipped": {reason: sum(each.skipped.get(reason, 0) for each in imports) for reason in reasons},
    }
