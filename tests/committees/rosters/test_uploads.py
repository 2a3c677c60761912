from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from committees.rosters import uploads
from committees.rosters.models import Roster
from reputation.formats.outcomes import Job
from reputation.models import Interaction
from reputation.records.imports import store_jobs
from tests.background import run_pending
from tests.cast import acting, make_member
from tests.certificates import exported
from tests.rosters import import_list, voms_export, voms_user
from vomes.errors import Conflict
from vomes.members.accounts import account_for, confirm_email
from vomes.members.actors import SYSTEM
from vomes.members.lookups import find_member
from vomes.members.models import Account, Member

LIST = b"member,name,email,role,dn\nann,<b>Ann,ann@example.org,rep,/CN=Ann\n=bo,,bo@,,\n"


@pytest.fixture
def client(client_of, administrator):
    return client_of(administrator)


def upload(client, content):
    url = client.post("/vo/astro/member-lists/", {"file": SimpleUploadedFile("list.csv", content)}).url
    run_pending()
    return url


def undo(roster, by):
    uploads.undo_import(acting(by), roster)
    run_pending()
    roster.refresh_from_db()


def test_a_list_is_previewed_imported_by_a_worker_and_undone(vo, client):
    url = upload(client, LIST)
    preview = client.get(url).text
    assert all(
        text in preview for text in ("Table", "&lt;b&gt;Ann", "Line 3, column email", "Skip the 1 bad row")
    )
    assert "'=bo,,bo@" in client.get(f"{url}rejected.csv").text
    client.post(f"{url}confirm/")
    run_pending()
    assert not vo.memberships.exists()

    client.post(f"{url}confirm/", {"skip_bad_rows": "on"})
    assert "<progress" in client.get(url).text
    assert client.get(f"{url}progress/").status_code == 204
    run_pending()
    assert client.get(f"{url}progress/")["HX-Refresh"] == "true"
    assert exported(vo) == ["/CN=Ann"]
    assert "list.csv" in client.get("/vo/astro/member-lists/").text
    assert not Roster.objects.get().content

    client.post(f"{url}undo/")
    run_pending()
    assert "This import was undone" in client.get(url).text
    assert [member.name for member in Member.objects.all()] == ["alice"]


def test_a_file_that_cannot_be_read_can_be_checked_again_another_way(client):
    url = upload(client, voms_export(voms_user("Ann", endTime="03/04/2090")).encode())
    assert "day and month cannot be told apart" in client.get(url).text
    client.post(url, {"date_order": "day-first"})
    run_pending()
    assert "Until 3 Apr 2090" in client.get(url).text


def test_a_file_past_the_limit_is_refused_at_once(client, monkeypatch):
    monkeypatch.setattr(uploads, "UPLOAD_MB", 0)
    page = client.post("/vo/astro/member-lists/", {"file": SimpleUploadedFile("list.csv", LIST)})
    assert "past the limit" in page.text
    assert not Roster.objects.exists()


def test_another_vos_administrator_cannot_reach_a_list(client, outsider, client_of):
    url = upload(client, LIST)
    assert client_of(outsider).get(url).status_code == 403
    assert client_of(outsider).get(url.replace("astro", "bio")).status_code == 404


def test_the_worker_refuses_someone_who_has_lost_their_role_and_may_run_twice(vo, client, administrator):
    client.post(f"{upload(client, LIST)}confirm/", {"skip_bad_rows": "on"})
    vo.administrators.all().delete()
    run_pending()
    uploads.work_on_roster(roster_id=Roster.objects.get().pk, account_id=administrator.account.pk)
    assert Roster.objects.get().status == "refused"
    assert not vo.memberships.exists()


def test_forgotten_files_are_dropped_after_a_week(client):
    upload(client, LIST)
    uploads.forget_old_files()
    assert Roster.objects.update(created_at=timezone.now() - timedelta(days=8)) == 1
    uploads.forget_old_files()
    assert not Roster.objects.exists()


def test_undo_takes_back_an_email_and_the_account_that_waited_for_it(vo, administrator):
    make_member("star@kth")
    undo(import_list(vo, "member,email,role\nstar@kth,wrong@example.org,admin"), administrator)
    assert find_member("star@kth").email == ""
    assert Account.objects.get() == administrator.account == vo.administrators.get().member.account


def test_undo_leaves_what_has_been_decided_confirmed_or_relied_on_since(vo, administrator):
    roster = import_list(vo, "member,email\nann,\nbo,bo@example.org\ncy,\ndi,")
    vo.memberships.filter(member__name="ann").update(status="suspended")
    confirm_email(account_for("bo@example.org"))
    store_jobs(SYSTEM, [Job("kth", "1", 1_700_000_000, "cy", "kth", 60, 30, 1)], name="jobs")
    undo(roster, administrator)
    assert vo.memberships.get().member.name == "ann"
    assert not Account.objects.get(email="bo@example.org").member.logins.filter(name="bo").exists()
    assert Interaction.objects.get().user.member.name == "cy"
    assert not Member.objects.filter(name="di").exists()
    assert roster.counts["kept"] == 2


def test_lists_are_undone_from_the_latest_back(vo, administrator):
    first = import_list(vo, voms_export(voms_user("Ann", endTime="2090-01-01")))
    second = import_list(vo, voms_export(voms_user("Ann", endTime="2091-01-01", suspended=True)))
    with pytest.raises(Conflict, match="Undo that one first"):
        undo(first, administrator)
    undo(second, administrator)
    assert (vo.memberships.get().standing, vo.memberships.get().expires_at.year) == ("active", 2090)
    undo(first, administrator)
    assert not vo.memberships.exists()
