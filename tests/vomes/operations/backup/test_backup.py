import json
import shutil
import stat
from zipfile import ZipFile

import pytest

from tests.installation import Installation
from tests.services import Postgres, needs_postgres

AWKWARD_ROWS = r"""
    from datetime import UTC, datetime
    from vomes.mail.outbox import queue_text

    Infrastructure.objects.create(pk=1, beta=0.1 + 0.2, start_value=5e-324)
    moment = datetime(2026, 3, 1, 12, 0, 0, 123456, UTC)
    zoe = Member.objects.create(name="007", full_name="Zoë O'Neil 🙂\t\\N\u2028", created_at=moment)
    login = Login.objects.create(name="007", member=zoe)
    AuditEntry.objects.create(subject=zoe, reason="a\r\nb", after={"list": [1, None, "\\"], "big": 2**70})
    upload = JobImport.objects.create(name="log")
    upload.parts.create(content=bytes(range(256)))
    upload.introduced.add(login)
    queue_text("zoe@example.org", "Hello", "Text")
    Institution.objects.create(pk=41, name="Gone").delete()
"""
WHAT_MUST_SURVIVE = """
    from django.conf import settings

    created = Member.objects.get().created_at
    print(created.microsecond, Institution.objects.create(name="New").pk, settings.SECRET_KEY)
"""


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    installation = Installation(tmp_path_factory.mktemp("source"), DATABASE_URL="")
    installation.run("migrate")
    installation.python(AWKWARD_ROWS)
    installation.archive = installation.folder / "backup.zip"
    installation.run("backup", installation.archive)
    return installation


def contents(installation):
    """By Django's own serializer, which shares no code with the backup."""
    rows = json.loads(installation.run("dumpdata", "--all").stdout)
    return sorted(rows, key=lambda row: (row["model"], str(row["pk"])))


def altered(archive, folder, name, change):
    with ZipFile(archive) as original, ZipFile(folder / "altered.zip", "w") as copy:
        for each in original.namelist():
            copy.writestr(each, change(original.read(each)) if each == name else original.read(each))
    return folder / "altered.zip"


def refusal_of(installation, *arguments):
    result = installation.run(*arguments, check=False)
    assert result.returncode == 1
    assert "Traceback" not in result.stderr, result.stderr
    return result.stderr


@needs_postgres
def test_everything_survives_the_way_to_postgresql_and_back(source, tmp_path):
    with Postgres() as postgres:
        there = Installation(tmp_path / "there", DATABASE_URL=postgres.url)
        there.run("restore", source.archive)
        assert contents(there) == contents(source)
        there.run("backup", tmp_path / "again.zip")
        back = Installation(tmp_path / "back", DATABASE_URL="")
        back.run("restore", tmp_path / "again.zip")
        assert contents(back) == contents(source)
        key = (source.home / "secret-key").read_text().strip()
        assert there.python(WHAT_MUST_SURVIVE) == back.python(WHAT_MUST_SURVIVE) == f"123456 42 {key}"


def test_a_migrated_but_unused_installation_takes_the_archive_whole_or_not_at_all(source, tmp_path):
    orphans = altered(
        source.archive, tmp_path, "tables/members_member.jsonl", lambda rows: rows.replace(b"[1,", b"[2,")
    )
    with Installation(tmp_path) as target:
        target.run("migrate")
        key = (target.home / "secret-key").read_text()
        assert "do not agree" in refusal_of(target, "restore", orphans)
        assert target.sql("SELECT count(*) FROM members_member") == [(0,)]
        assert (target.home / "secret-key").read_text() == key
        target.run("restore", source.archive)
        assert contents(target) == contents(source)


def test_an_archive_from_before_some_migrations_is_brought_up_to_date(source, tmp_path):
    older = Installation(tmp_path / "older", DATABASE_URL="")
    shutil.copytree(source.home, older.home)
    older.run("migrate", "socialaccount", "0003")
    older.run("backup", tmp_path / "older.zip")
    with Installation(tmp_path / "newer") as newer:
        newer.run("restore", tmp_path / "older.zip")
        assert newer.sql("SELECT provider_id FROM socialaccount_socialapp") == []
        assert contents(newer) == contents(source)


def test_nothing_is_overwritten(source):
    assert "already holds data" in refusal_of(source, "restore", source.archive)
    assert "already exists" in refusal_of(source, "backup", source.archive)


def test_the_archive_is_private(source):
    assert stat.S_IMODE(source.archive.stat().st_mode) == 0o600


def test_a_different_secret_key_in_the_environment_is_refused(source, tmp_path):
    target = Installation(tmp_path, DATABASE_URL="", VOMES_SECRET_KEY="another")
    assert "VOMES_SECRET_KEY" in refusal_of(target, "restore", source.archive)


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("manifest.json", b'"sessions.0001_initial"', b'"sessions.0002_future"', "newer release"),
        ("manifest.json", b'"full_name"', b'"nickname"', "members_member"),
        ("tables/members_member.jsonl", b"2026-03-01", b"2026-13-01", "members_member"),
    ],
)
def test_an_archive_that_does_not_fit_is_refused_with_the_cause(source, tmp_path, name, old, new, cause):
    archive = altered(source.archive, tmp_path, name, lambda content: content.replace(old, new))
    assert cause in refusal_of(Installation(tmp_path, DATABASE_URL=""), "restore", archive)


def test_a_backup_sees_one_moment_and_keeps_no_writer_waiting(source, tmp_path):
    with Installation(tmp_path) as installation:
        installation.run("restore", source.archive)
        counts = installation.python("""
            from concurrent.futures import ThreadPoolExecutor
            from vomes.operations.backup.databases import snapshot

            with snapshot(), ThreadPoolExecutor() as elsewhere:
                print(Login.objects.count())
                elsewhere.submit(Member.objects.create, name="late").result()
                print(Member.objects.count())
            print(Member.objects.count())
        """)
    assert counts.split() == ["1", "1", "2"]
