"""A file from the browser: a worker checks it, the operator reads the preview, and a worker imports it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta
from pathlib import Path
from tempfile import NamedTemporaryFile

from django.db import transaction
from django.utils import timezone

from reputation.formats import limits
from reputation.formats.decoding import check_encoding
from reputation.formats.options import Options
from reputation.formats.outcomes import Skip
from reputation.formats.problems import printable
from reputation.formats.source import Readable, open_source
from reputation.models import JobImport, UploadPart
from reputation.records.checking import CheckedFile, Progress, check_file
from reputation.records.imports import OPERATOR_ONLY, begin, complete, save_findings
from reputation.records.previews import preview
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.members.actors import Actor, require
from vomes.operations.background import slow_task
from vomes.operations.home import disk_trouble

Status = JobImport.Status

NOT_STARTED = (Status.CHECKING, Status.READY, Status.REFUSED)
KEPT_WAITING = timedelta(days=7)


@transaction.atomic
def accept_upload(
    actor: Actor, file: Readable, *, name: str, size: int, options: Mapping[str, str]
) -> JobImport:
    require(actor.is_operator, OPERATOR_ONLY)
    if size > limits.UPLOAD_BYTES:
        raise Refusal(
            f"The file is past the limit of {limits.UPLOAD_BYTES // limits.MB} MB. "
            "Compress it, or use the import_jobs command.",
            field="file",
        )
    job_import = begin(actor, printable(name), JobImport.Origin.UPLOAD, status=Status.CHECKING)
    _start_check(job_import, options)
    while content := file.read(limits.MB):
        job_import.parts.create(content=content)
    return job_import


@transaction.atomic
def check_again(actor: Actor, job_import: JobImport, options: Mapping[str, str]) -> None:
    _lock_in_status(actor, job_import, Status.READY, Status.REFUSED)
    _start_check(job_import, options)


@transaction.atomic
def confirm_upload(actor: Actor, job_import: JobImport, *, skip_bad_rows: bool) -> None:
    _lock_in_status(actor, job_import, Status.READY)
    if Skip.BAD_ROW in job_import.skipped and not skip_bad_rows:
        raise Refusal("The file has bad rows. Mend them and upload it again, or choose to skip them.")
    job_import.status, job_import.progress, job_import.started_by = Status.IMPORTING, 0, actor.member
    job_import.save()
    import_upload.enqueue(import_id=job_import.pk)


@transaction.atomic
def discard_upload(actor: Actor, job_import: JobImport) -> None:
    _lock_in_status(actor, job_import, *NOT_STARTED)
    job_import.delete()


def discard_forgotten_uploads() -> None:
    JobImport.objects.filter(status__in=NOT_STARTED, updated_at__lt=timezone.now() - KEPT_WAITING).delete()


@slow_task("check_upload")
def check_upload(*, import_id: int) -> None:
    waiting = JobImport.objects.filter(pk=import_id, status=Status.CHECKING)
    if (job_import := waiting.first()) is None:
        return

    def show(share: float) -> None:
        waiting.update(progress=share)

    try:
        with _checked(job_import, show) as checked:
            found = preview(checked)
            with transaction.atomic():
                if still_waiting := waiting.select_for_update().first():
                    still_waiting.preview = found
                    save_findings(still_waiting, checked)
            checked.refuse_if_unusable()
    except Refusal as refusal:
        waiting.update(status=Status.REFUSED, refusal=printable(str(refusal)))
    except OSError as error:
        if not (trouble := disk_trouble(error)):
            raise
        waiting.update(status=Status.REFUSED, refusal=trouble)
    else:
        waiting.update(status=Status.READY)


@slow_task("import_upload")
def import_upload(*, import_id: int) -> None:
    job_import = JobImport.objects.get(pk=import_id)
    if job_import.status != Status.IMPORTING:
        return
    with _checked(job_import, lambda share: None) as checked:
        with transaction.atomic():
            lock(job_import)
            if checked.usable != job_import.usable:
                # Jobs that lay in the future no longer do, so the batches are not those of an earlier run.
                job_import.in_time = job_import.late = job_import.failed = 0
                job_import.duplicates = job_import.differing = 0
                save_findings(job_import, checked)
        complete(Actor(member=job_import.started_by), job_import, checked.batches)


def _lock_in_status(actor: Actor, job_import: JobImport, *expected: JobImport.Status) -> None:
    require(actor.is_operator, OPERATOR_ONLY)
    lock(job_import)
    if job_import.status not in expected:
        raise Conflict(f"That cannot be done, because this import is {job_import.status}.")


def _start_check(job_import: JobImport, options: Mapping[str, str]) -> None:
    Options.from_text(options)
    if options.get("encoding"):
        check_encoding(options["encoding"])
    job_import.options = dict(options)
    job_import.status, job_import.progress, job_import.refusal = Status.CHECKING, 0, ""
    job_import.format, job_import.notes, job_import.skipped = "", [], {}
    job_import.save()
    job_import.rejected_rows.all().delete()
    check_upload.enqueue(import_id=job_import.pk)


@contextmanager
def _checked(job_import: JobImport, progress: Progress) -> Iterator[CheckedFile]:
    options = job_import.options
    with NamedTemporaryFile(prefix="vomes-") as copy:
        parts = UploadPart.objects.filter(job_import=job_import).order_by("pk")
        for content in parts.values_list("content", flat=True).iterator(chunk_size=4):
            copy.write(content)
        copy.flush()
        with (
            open_source(Path(copy.name), name=job_import.name, encoding=options.get("encoding")) as source,
            check_file(source, Options.from_text(options), skip_bad_rows=True, progress=progress) as checked,
        ):
            yield checked
