import io
from datetime import UTC, datetime, timedelta

import pytest
from django.core.management import CommandError, call_command
from django.urls import reverse
from django.utils import timezone

from committees.judging.evaluation import active_member_ids, evaluate
from committees.judging.explanation import summarize, voices
from committees.judging.retention import preview_retention, propose_retention, set_retention
from committees.policy.policies import change_policy, current_policy
from committees.reviews.rulings import record_rulings, upheld
from committees.reviews.running import run_review
from reputation.formats.outcomes import Job
from reputation.models import Interaction, JobImport, Method, Retention
from reputation.records.imports import store_jobs
from reputation.records.undo import undo_import
from reputation.tasks import start_expiry
from tests.api import api_client
from tests.background import run_pending
from tests.cast import acting
from tests.committee import seat
from tests.job_files import import_jobs, row, table
from vomes.errors import Conflict, Forbidden
from vomes.members.actors import SYSTEM
from vomes.members.lookups import find_member
from vomes.members.models import Member
from vomes.organizations.models import Membership


def ago(days):
    return int((timezone.now() - timedelta(days=days)).timestamp())


def run(user, days_ago, quality=1):
    jobs = [Job("s", f"{user}.{day}", ago(day), user, "north", 3600, 60, quality) for day in days_ago]
    return store_jobs(SYSTEM, jobs, name="log", format="sacct")


def retention(*arguments):
    out = io.StringIO()
    call_command("retention", *arguments, stdout=out)
    return out.getvalue().splitlines()


def keep_for(months):
    propose_retention(SYSTEM, months)
    preview_retention()
    set_retention(SYSTEM, months)
    run_pending()


@pytest.fixture
def past(vo):
    """Old and Bad ran 60 jobs two years ago, and New ran 60 lately. Rita has none."""
    run("old", range(700, 760))
    run("bad", range(700, 760), quality=-1)
    run("new", range(60))
    seat(vo, "rita")
    for name in "old", "bad", "new":
        Membership.objects.create(vo=vo, member=find_member(name))


@pytest.mark.parametrize("method", Method.values)
def test_the_command_first_shows_what_then_happens(vo, past, method):
    policy = change_policy(SYSTEM, vo, method=method) if method == "classic" else current_policy(vo)
    assert retention() == ["The retention period is off."]
    said = retention("18")
    assert said[0].startswith("120 of 180 job records ended before")
    assert said[1].startswith("2 of the 4 verdicts")
    assert set(said[2:4]) == {f"1 would turn from {was} to undecided." for was in ("reliable", "unreliable")}
    run_pending()
    assert (Interaction.objects.count(), Retention.current().months) == (180, None)

    assert retention("18", "--confirm")[-1] == "The retention period is 18 months."
    assert Interaction.objects.count() == 60
    assert sorted(evaluate(policy, active_member_ids(vo)).outcomes) == ["reliable", *["undecided"] * 3]


@pytest.mark.parametrize("period", ["0", "601", "1.5", "soon", "9" * 5000])
def test_a_period_that_is_no_number_of_months_is_refused(db, period):
    with pytest.raises(CommandError, match="months"):
        retention(period, "--confirm")


def test_only_the_operator_sets_it_and_only_after_a_preview_of_that_period(past, administrator):
    with pytest.raises(Forbidden):
        set_retention(acting(administrator), None)
    propose_retention(SYSTEM, 18)
    with pytest.raises(Conflict):
        set_retention(SYSTEM, 18)
    run_pending()
    with pytest.raises(Conflict):
        set_retention(SYSTEM, 17)
    for months in 18, 30, None:
        set_retention(SYSTEM, months)
    run_pending()
    assert Interaction.objects.count() == 180


def test_the_cutoff_is_a_calendar_date(monkeypatch):
    monkeypatch.setattr(timezone, "now", lambda: datetime(2025, 8, 31, 23, tzinfo=UTC))
    assert Retention(months=18).cutoff == datetime(2024, 2, 29, tzinfo=UTC)


def test_a_stored_verdict_stays_explained(vo, past):
    verdict = run_review(SYSTEM, vo)[0].sitting.verdicts.get(member__name="bad")
    before = summarize(verdict), verdict.evidence, voices(verdict)
    keep_for(18)
    verdict.refresh_from_db()
    assert (summarize(verdict), verdict.evidence, voices(verdict)) == before
    assert verdict.evidence["held"][0]["job"] == "bad.700"


def test_an_old_file_brings_back_neither_jobs_nor_names(db, tmp_path):
    keep_for(18)
    file = tmp_path / "jobs.csv"
    file.write_text(table(row(1, "gone", finished=ago(700)), row(2, finished=ago(1))))
    counts = import_jobs(file)
    assert (counts["imported"], counts["duplicates"], counts["skipped"]) == (1, 0, {"expired": 1})
    assert not Member.objects.filter(name="gone").exists()
    wholly_old = run("gone", [700, 701])
    assert (wholly_old.status, wholly_old.position, wholly_old.imported) == ("done", 2, 0)


def test_jobs_go_as_they_age_and_their_import_can_still_be_undone(db, monkeypatch):
    job_import = run("ann", [0, 1, 25])
    keep_for(1)
    later = timezone.now() + timedelta(days=10)
    monkeypatch.setattr(timezone, "now", lambda: later)
    start_expiry()
    run_pending()
    assert Interaction.objects.count() == 2
    undo_import(SYSTEM, job_import)
    run_pending()
    assert (JobImport.objects.get().removed, Interaction.objects.count()) == (2, 0)


def test_expired_failures_do_not_hide_new_ones_from_a_review(vo, past):
    bad = find_member("bad").pk
    record_rulings(vo, [bad])
    keep_for(18)
    assert upheld(vo, [bad]) == {bad}
    run("bad", range(3), quality=-1)
    assert upheld(vo, [bad]) == set()


def test_the_page_deletes_only_by_the_previews_button(past, operator, client_of):
    client, page = client_of(operator), reverse("committees:retention")
    assert "A worker is finding out" in client.post(page, {"months": 18}, follow=True).text
    run_pending()
    assert "120 of 180 job records" in client.get(page).text
    client.post(page, {"months": 18})
    run_pending()
    assert Interaction.objects.count() == 180
    assert "kept for 18 months" in client.post(page, {"months": 18, "confirm": "yes"}, follow=True).text
    run_pending()
    assert Interaction.objects.count() == 60
    assert "from 1 to 600" in client.post(page, {"months": -1}).text
    assert "kept for ever" in client.post(page, {"months": ""}, follow=True).text


def test_the_api_previews_and_then_sets(past):
    api, route = api_client("read", "manage"), "/api/v1/retention/"
    assert api.put(route, {"months": 18}).status_code == 409
    assert api.post(f"{route}preview/", {"months": 18}).json()["preview"] is None
    run_pending()
    preview = api.get(route).json()["preview"]
    assert (preview["expiring"], preview["changed"], len(preview["changes"])) == (120, 2, 2)
    assert api.put(route, {"months": 18}).json()["cutoff"].startswith(preview["before"])
