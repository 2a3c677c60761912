import io
from pathlib import Path

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DataError, IntegrityError, ProgrammingError, connection
from django.db.models import Model

from vomes.errors import Refusal
from vomes.operations.backup import databases, schema
from vomes.operations.backup.archive import Archive, Manifest, Progress, open_archive, report, table_file
from vomes.operations.backup.rows import columns_of, parse_rows
from vomes.operations.home import prepare_home, store_secret_key

# These fill by themselves in an installation that nobody has used.
BOOKKEEPING = {
    "auth_permission",
    "django_content_type",
    "django_session",
    "operations_job",  # 1.0's name for operations_task
    "operations_pulse",
    "operations_task",
    "reputation_scoreshard",
}
BAD_DATA = (
    DataError,
    IntegrityError,
    ProgrammingError,
    ValidationError,
    ValueError,
    TypeError,
    OverflowError,
)


def restore(path: Path, progress: Progress) -> Manifest:
    """Rebuild the tables as the archive's release had them, fill them, and migrate on from there."""
    with open_archive(path) as archive:
        migrations = schema.in_order(archive.manifest.migrations)
        tables = schema.tables_after(migrations)
        _check_fit(archive, tables)
        prepare_home()
        try:
            with databases.all_or_nothing():
                _clear_unused_database()
                schema.create_tables(migrations)
                for table, model in tables.items():
                    _load_table(archive, model)
                    report(progress, table, archive.manifest.tables[table])
                connection.check_constraints()
                if not settings.VOMES_SECRET_KEY:
                    store_secret_key(archive.secret_key)
        except IntegrityError as error:
            raise Refusal(f"The archive's tables do not agree with each other: {error}") from error
    call_command("migrate", verbosity=0, interactive=False)
    return archive.manifest


def _check_fit(archive: Archive, tables: dict[str, type[Model]]) -> None:
    if settings.VOMES_SECRET_KEY not in ("", archive.secret_key):
        raise Refusal("VOMES_SECRET_KEY is not the archive's key, on which its data depends. Unset it.")
    expected = {table: columns_of(model) for table, model in tables.items()}
    found = {table: entry.columns for table, entry in archive.manifest.tables.items()}
    if not found:
        raise Refusal("The archive holds no tables.")
    for table in sorted(expected | found):
        if expected.get(table) != found.get(table):
            raise Refusal(f"The archive's table {table} is not what its migrations describe.")


def _clear_unused_database() -> None:
    tables = schema.tables_after(schema.in_order(schema.applied_migrations()))
    for table, model in tables.items():
        if table not in BOOKKEEPING and model._base_manager.exists():
            raise Refusal(
                f"This installation already holds data ({model._meta.verbose_name_plural}), and restore "
                "never overwrites. Name a new VOMES_HOME, or an empty database in DATABASE_URL."
            )
    schema.drop_tables(tables)


def _load_table(archive: Archive, model: type[Model]) -> None:
    table = model._meta.db_table
    entry = archive.manifest.tables[table]
    try:
        with io.BufferedReader(archive.files.open(table_file(table))) as lines:  # type: ignore[type-var]
            databases.replace_rows(model, parse_rows(model, lines))
    except BAD_DATA as error:
        raise Refusal(f"Cannot load the archive's table {table}: {error}") from error
    if (count := model._base_manager.count()) != entry.rows:
        raise Refusal(f"The archive's table {table} has {count:,} rows, and should have {entry.rows:,}.")
    databases.set_last_id(model, entry.last_id)
