"""VOMES_HOME: the secret key, and the database, cache and broker where no service holds them."""

import errno
import os
import re
import secrets
import tempfile
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from vomes.errors import Refusal

RUN_MIGRATE = "Run `vomes migrate` (in a checkout, `python manage.py migrate`)."


def prepare_home() -> None:
    """Create what is missing, for this user's eyes only."""
    home: Path = settings.VOMES_HOME
    try:
        home.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        for folder in (home, home / "broker"):
            folder.mkdir(mode=0o700, exist_ok=True)
        if (database := _sqlite_file()) and not database.exists():
            database.touch(mode=0o600)
        if not _has_secret_key():
            store_secret_key(secrets.token_urlsafe(50))
    except OSError as error:
        raise Refusal(f"Cannot prepare VOMES_HOME: {error.filename}: {error.strerror}.") from error


def create_tables() -> None:
    """Give an empty database today's tables at once, in a tenth of the time that the migrations take."""
    executor = MigrationExecutor(connection)
    executor.recorder.ensure_schema()
    with connection.schema_editor() as editor:
        for model in apps.get_models():
            if model._meta.can_migrate(connection):
                editor.create_model(model)
        for app, name in executor.loader.graph.nodes:
            executor.recorder.record_applied(app, name)


def store_secret_key(key: str) -> None:
    _store("secret-key", key)
    settings.SECRET_KEY = key


def store_address(url: str) -> None:
    """Keep the address, so that later commands write the same one in their mail."""
    _store("address", url)
    settings.VOMES_URL = url


def require_secret_key() -> None:
    if not _has_secret_key():
        raise Refusal(f"{settings.VOMES_HOME} holds no installation. {RUN_MIGRATE}")


def require_installation() -> None:
    require_secret_key()
    if (database := _sqlite_file()) and not database.exists():
        raise Refusal(f"{settings.VOMES_HOME} holds no database, and DATABASE_URL is not set. {RUN_MIGRATE}")


def require_prepared() -> None:
    require_installation()
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        raise Refusal(f"The database is not ready for this release. {RUN_MIGRATE}")


def database_trouble(error: Exception) -> str:
    place = _sqlite_file() or "that DATABASE_URL names"
    cause = " ".join(str(error).split())
    if re.search(r"disk is full|disk I/O error|No space left|quota exceeded", cause):
        return f"The disk of the database {place} is full or failing ({cause}). Make room there."
    return f"Cannot use the database {place}: {cause}"


def disk_trouble(error: OSError) -> str:
    """Return what to tell the user if the error is a full disk, and otherwise an empty string."""
    if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return ""
    if error.filename:
        return f"The disk that holds {error.filename} is full. Make room there."
    folder = tempfile.gettempdir()
    return f"The temporary folder {folder} is full. Make room there, or set TMPDIR to a larger one."


def _has_secret_key() -> bool:
    try:
        return bool(settings.SECRET_KEY)
    except ImproperlyConfigured:
        return False


def _sqlite_file() -> Path | None:
    name = connection.settings_dict["NAME"]
    return name if isinstance(name, Path) else None


def _store(name: str, value: str) -> None:
    """Write a file in the home that only this user can read, and that is never seen half written."""
    with tempfile.NamedTemporaryFile("w", dir=settings.VOMES_HOME, delete=False) as draft:
        draft.write(value + "\n")
        draft.flush()
        os.fsync(draft.fileno())
    Path(draft.name).replace(settings.VOMES_HOME / name)
