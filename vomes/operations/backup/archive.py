"""The archive: a zip file of a manifest, the secret key, and one JSON Lines file for each table."""

import json
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Self
from zipfile import BadZipFile, ZipFile

from vomes.errors import Refusal

FORMAT = "vomes-backup"
VERSION = 1
MANIFEST = "manifest.json"
SECRET_KEY = "secret-key"
LARGEST_MANIFEST = 2**22
ROWS_WORTH_REPORTING = 10_000

Progress = Callable[[str], object]


@dataclass(frozen=True)
class TableEntry:
    columns: list[str]
    rows: int
    # The highest id ever given out, which is above every stored one if the newest rows were deleted.
    last_id: int


@dataclass(frozen=True)
class Manifest:
    created_at: str
    # As "app.name". They say what the tables looked like, and so how to read them.
    migrations: list[str]
    tables: dict[str, TableEntry]

    @property
    def rows(self) -> int:
        return sum(entry.rows for entry in self.tables.values())

    def to_json(self) -> str:
        return json.dumps({"format": FORMAT, "version": VERSION, **asdict(self)}, indent=1)

    @classmethod
    def from_json(cls, text: bytes) -> Self:
        data = json.loads(text)
        if data["format"] != FORMAT:
            raise ValueError("another format")
        if data["version"] != VERSION:
            raise Refusal("This archive is in the format of a newer release. Upgrade VOMES first.")
        tables = {
            name: TableEntry(list(entry["columns"]), int(entry["rows"]), int(entry["last_id"]))
            for name, entry in data["tables"].items()
        }
        return cls(str(data["created_at"]), [str(name) for name in data["migrations"]], tables)


@dataclass(frozen=True)
class Archive:
    files: ZipFile
    manifest: Manifest
    secret_key: str


def report(progress: Progress, table: str, entry: TableEntry) -> None:
    if entry.rows >= ROWS_WORTH_REPORTING:
        progress(f"{table}: {entry.rows:,} rows")


def table_file(table: str) -> str:
    return f"tables/{table}.jsonl"


@contextmanager
def open_archive(path: Path) -> Iterator[Archive]:
    """Open a backup and verify its checksums, so that a damaged one is refused before anything changes."""
    try:
        files = ZipFile(path)
    except OSError as error:
        raise Refusal(f"Cannot read {path}: {error.strerror}.") from error
    except (BadZipFile, NotImplementedError, ValueError) as error:
        raise Refusal(f"{path} is not a VOMES archive, or it has been cut short.") from error
    with files:
        yield _verified(files)


def _verified(files: ZipFile) -> Archive:
    try:
        manifest = Manifest.from_json(_read_small(files, MANIFEST))
        missing = sorted(set(map(table_file, manifest.tables)) - set(files.namelist()))
        if damaged := missing[0] if missing else files.testzip():
            raise BadZipFile(damaged)
        if not (secret_key := _read_small(files, SECRET_KEY).decode().strip()):
            raise BadZipFile(SECRET_KEY)
        return Archive(files, manifest, secret_key)
    except (BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise Refusal(f"{files.filename} is damaged: {error}.") from error
    except (KeyError, ValueError, TypeError, AttributeError, OverflowError) as error:
        raise Refusal(
            f"{files.filename} is not a VOMES archive: it has no sound manifest and key."
        ) from error


def _read_small(files: ZipFile, name: str) -> bytes:
    with files.open(name) as file:
        return file.read(LARGEST_MANIFEST)
