from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from reputation.formats import limits
from reputation.models import JobImport, UploadPart
from reputation.records import storing
from reputation.records.uploads import discard_forgotten_uploads, import_upload
from tests.background import run_pending
from tests.job_files import jobs_numbered, row, stored_numbers, table


@pytest.fixture
def browser(client_of, operator):
    return client_of(operator)


def upload(browser, content, **options):
    file = SimpleUploadedFile("jobs.csv", content.encode())
    return browser.post(reverse("imports:upload"), {"file": file, **options})


def checked(browser, content):
    page = upload(browser, content).url
    run_pending()
    return page


def test_the_operator_previews_imports_and_undoes_a_file(browser):
    page = upload(browser, jobs_numbered(range(3), user="<b>ann</b>")).url
    assert "Checking the file" in browser.get(page + "progress/").text
    run_pending()
    assert browser.get(page + "progress/").headers["HX-Refresh"] == "true"
    preview = browser.get(page).text
    assert "<strong>3</strong>Usable jobs" in preview
    assert "&lt;b&gt;ann" in preview
    assert stored_numbers() == []

    browser.post(page + "confirm/")
    assert "Importing: 0 of 3 jobs" in browser.get(page).text
    run_pending()
    assert "<strong>3</strong>New jobs" in browser.get(page).text
    assert (stored_numbers(), UploadPart.objects.count()) == ([0, 1, 2], 0)
    assert "<strong>2</strong>Already known" in browser.get(checked(browser, jobs_numbered([1, 2, 3]))).text

    browser.post(page + "undo/")
    run_pending()
    assert "removed 3 jobs" in browser.get(page).text
    assert stored_numbers() == []


def test_bad_rows_can_be_downloaded_and_are_skipped_only_by_choice(browser):
    page = checked(browser, table(row(1), row("=1+1", actual="soon")))
    line = browser.get(page + "rejected.csv").text.splitlines()[1]
    assert line.startswith("line 3,actual,")
    assert "\"'=1+1,ann" in line
    browser.post(page + "confirm/")
    run_pending()
    assert stored_numbers() == []
    browser.post(page + "confirm/", {"skip_bad_rows": "on"})
    run_pending()
    assert stored_numbers() == [1]


def test_a_refused_file_can_be_read_another_way_without_uploading_it_again(browser):
    page = checked(browser, table(row(finished="03/04/2025")))
    assert "day and month cannot be told apart" in browser.get(page).text
    browser.post(page + "confirm/")
    assert JobImport.objects.get().status == "refused"
    browser.post(page, {"date_order": "day-first"})
    run_pending()
    assert "3 Apr 2025" in browser.get(page).text


def test_a_bad_option_or_too_large_a_file_keeps_nothing(browser, monkeypatch):
    assert "no time zone named" in upload(browser, table(row()), timezone="../etc").text
    monkeypatch.setattr(limits, "UPLOAD_BYTES", 10)
    assert "past the limit" in upload(browser, table(row())).text
    assert not JobImport.objects.exists()


def test_a_worker_that_is_killed_and_run_again_gives_the_counts_of_one_run(browser, small_batches):
    def die(pacer):
        if stored_numbers():
            raise SystemExit

    browser.post(checked(browser, jobs_numbered(range(8))) + "confirm/")
    job_import = JobImport.objects.get()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(storing.Pacer, "yield_lock", die)
        with pytest.raises(SystemExit):
            import_upload(import_id=job_import.pk)
    assert stored_numbers() == [0, 1, 2]
    import_upload(import_id=job_import.pk)
    import_upload(import_id=job_import.pk)
    job_import.refresh_from_db()
    assert (job_import.status, job_import.imported, job_import.duplicates) == ("done", 8, 0)


def test_an_upload_is_discarded_by_hand_or_after_a_week(browser):
    browser.post(upload(browser, table(row())).url + "discard/")
    checked(browser, table(row()))
    discard_forgotten_uploads()
    assert JobImport.objects.count() == 1
    JobImport.objects.update(updated_at=timezone.now() - timedelta(days=8))
    discard_forgotten_uploads()
    assert not UploadPart.objects.exists()


def test_a_vo_administrator_opens_none_of_these_pages(browser, client_of, administrator):
    page, theirs = checked(browser, table(row())), client_of(administrator)
    gets = [
        reverse("imports:list"),
        reverse("imports:upload"),
        page,
        page + "progress/",
        page + "rejected.csv",
    ]
    posts = [page + action for action in ("", "confirm/", "discard/", "undo/")]
    assert {answer.status_code for answer in (*map(theirs.get, gets), *map(theirs.post, posts))} == {403}


def test_the_list_takes_the_same_queries_for_few_imports_and_many(browser, operator):
    def queries_with(count):
        fields = {"name": "a", "origin": "upload", "status": "done", "started_by": operator}
        JobImport.objects.bulk_create(JobImport(**fields) for _ in range(count))
        with CaptureQueriesContext(connection) as queries:
            assert "Done" in browser.get(reverse("imports:list")).text
        return len(queries)

    assert queries_with(10) == queries_with(2000)


def test_the_preview_warns_of_a_log_that_users_could_forge(browser):
    log = "JobID|User|End|Elapsed|State|JobName\n1|ann|2025-03-14T12:00:00|00:10:00|COMPLETED|x\n"
    preview = browser.get(checked(browser, log)).text
    assert "can be forged" in preview
    assert "--format=JobID," in preview
