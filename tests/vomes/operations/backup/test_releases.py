"""Every release's sample archive opens, whole, in this one. `python -m tests.make_archive` adds one."""

import json
import zipfile

import pytest

from tests.installation import Installation
from tests.make_archive import ARCHIVES, RELEASE

# What each release's data must still yield, whatever has become of the tables.
READ_BACK = """
    from committees.judging.explanation import summarize, voices
    from django.test import Client
    print(all(summarize(each) and voices(each) for each in Verdict.objects.all()))
    client = Client(headers={"host": "localhost"})
    client.force_login(Account.objects.get(email="operator@example.org"))
    pages = [f"/vo/{case.vo.slug}/queue/{case.pk}/" for case in Application.objects.all()]
    print({client.get(page).status_code for page in pages})
"""
RUN_WAITING_TASKS = """
    from django.utils import timezone
    from vomes.operations.worker import drain
    waiting = set(Task.objects.filter(state="waiting").values_list("fingerprint", flat=True))
    Task.objects.update(due_at=timezone.now())
    drain("slow"), drain("quick")
    done = set(Task.objects.filter(state="done").values_list("fingerprint", flat=True))
    print(len(waiting), len(waiting - done), Task.objects.exclude(error="").count())
"""
KEPT = (
    "members_member",
    "reputation_interaction",
    "committees_verdict",
    "committees_application",
    "audit_auditentry",
)


def test_every_release_has_an_archive():
    assert {"1.0.0", RELEASE} <= {path.stem for path in ARCHIVES.glob("*.zip")}


@pytest.mark.parametrize("archive", sorted(ARCHIVES.glob("*.zip")), ids=lambda path: path.stem)
def test_a_released_archive_opens_whole(archive, tmp_path):
    with zipfile.ZipFile(archive) as files:
        tables = json.loads(files.read("manifest.json"))["tables"]
    with Installation(tmp_path) as site:
        site.run("restore", archive)
        for table in KEPT:
            assert site.sql(f"SELECT count(*) FROM {table}") == [(tables[table]["rows"],)]
        assert site.python(READ_BACK).split() == ["True", "{200}"]
        waiting, unfinished, failed = map(int, site.python(RUN_WAITING_TASKS).split())
        assert (waiting >= 20, unfinished, failed) == (True, 0, 0)
        _, *verdicts = site.run("evaluate", "--vo", "Dark Sky Survey", "--everyone").stdout.splitlines()
        assert len(verdicts) == tables["members_member"]["rows"]
