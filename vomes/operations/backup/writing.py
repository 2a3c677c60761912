import io
import os
import tempfile
from pathlib import Path
from typing import IO
from zipfile import ZIP_DEFLATED, ZipFile

from django.conf import settings
from django.db.models import Model
from django.utils import timezone

from vomes.errors import Refusal
from vomes.operations.backup import archive, databases, schema
from vomes.operations.backup.archive import Manifest, Progress, TableEntry
from vomes.operations.backup.rows import columns_of, dump_rows
from vomes.operations.home import require_installation


def back_up(path: Path, progress: Progress) -> Manifest:
    """Write a backup archive.

    The file is private, and appears under its name only once it is whole. The database need not be up to
    date, so a backup can still be taken between an upgrade and `migrate`.
    """
    require_installation()
    try:
        if path.exists():
            raise Refusal(f"{path} already exists. Choose another name.")
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=f".{path.name}.") as folder:
            draft = Path(folder, "draft")
            draft.touch(mode=0o600)
            with draft.open("wb") as file:
                manifest = _write(file, progress)
                file.flush()
                os.fsync(file.fileno())
            draft.rename(path)
    except OSError as error:
        raise Refusal(f"Cannot write {path}: {error.strerror}.") from error
    return manifest


def _write(file: IO[bytes], progress: Progress) -> Manifest:
    with ZipFile(file, "w", ZIP_DEFLATED) as files, databases.snapshot():
        manifest = Manifest(timezone.now().isoformat(timespec="seconds"), schema.applied_migrations(), {})
        if not manifest.migrations:
            raise Refusal("The database is empty: there is nothing to back up.")
        for table, model in schema.tables_after(schema.in_order(manifest.migrations)).items():
            manifest.tables[table] = _write_table(files, model)
            archive.report(progress, table, manifest.tables[table])
        files.writestr(archive.SECRET_KEY, settings.SECRET_KEY)
        files.writestr(archive.MANIFEST, manifest.to_json())
    return manifest


def _write_table(files: ZipFile, model: type[Model]) -> TableEntry:
    count = 0
    entry = files.open(archive.table_file(model._meta.db_table), "w", force_zip64=True)
    with io.BufferedWriter(entry, 2**20) as lines:
        for line in dump_rows(model):
            lines.write(line)
            count += 1
    return TableEntry(columns_of(model), count, databases.last_id(model))
