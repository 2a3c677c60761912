from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from vomes.errors import Refusal
from vomes.operations.backup.archive import Manifest, TableEntry, open_archive

MANIFEST = Manifest("2026-03-01T12:00:00+00:00", ["app.0001_initial"], {"things": TableEntry(["id"], 2, 2)})
FILES = {"manifest.json": MANIFEST.to_json(), "secret-key": "key", "tables/things.jsonl": "[1]\n[2]\n"}


def write(path, files):
    with ZipFile(path, "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            if content is not None:
                archive.writestr(name, content)
    return path


def read(path):
    with open_archive(path) as archive:
        return archive.manifest, archive.secret_key, archive.files.read("tables/things.jsonl")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"manifest.json": None}, "not a VOMES archive"),
        ({"manifest.json": "[]"}, "not a VOMES archive"),
        ({"manifest.json": '{"format": "vomes-backup", "version": 2}'}, "newer release"),
        ({"secret-key": ""}, "secret-key"),
        ({"tables/things.jsonl": None}, "things"),
    ],
)
def test_an_archive_with_a_part_missing_or_unknown_is_refused(tmp_path, change, cause):
    with pytest.raises(Refusal, match=cause):
        read(write(tmp_path / "archive.zip", FILES | change))


def test_an_archive_cut_anywhere_is_refused(tmp_path):
    path = write(tmp_path / "archive.zip", FILES)
    whole = path.read_bytes()
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        with pytest.raises(Refusal):
            read(path)


def test_no_changed_byte_changes_what_is_read(tmp_path):
    path = write(tmp_path / "archive.zip", FILES)
    whole, refused = path.read_bytes(), 0
    for place in range(len(whole)):
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0xFF]) + whole[place + 1 :])
        try:
            assert read(path) == (MANIFEST, "key", b"[1]\n[2]\n")
        except Refusal:
            refused += 1
    assert refused > len(whole) / 2
