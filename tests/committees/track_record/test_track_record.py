"""Thirty steady users, three who always fail, and two who turn bad near the end, for 300 days."""

import csv
import io
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from committees.models import Replay, Sitting
from committees.policy.founding import add_founders
from committees.policy.policies import change_policy, current_policy, draft_policy
from committees.reviews.running import run_review
from committees.track_record.replays import fresh_track_record, track_record
from committees.track_record.results import Sequels
from committees.track_record.suggesting import suggest_thresholds
from reputation.formats.outcomes import Job
from reputation.records.imports import store_jobs
from tests.api import api_client
from tests.background import run_pending
from tests.cast import acting
from tests.forms import rendered_values
from vomes.errors import Forbidden
from vomes.members.actors import COMMAND_LINE, SYSTEM
from vomes.members.models import Member
from vomes.operations.models import Task

DAY, DAYS, TURNING_DAY = 86400, 300, 243


def quality(user, day):
    return -1 if user.startswith("bad") or (user.startswith("turns") and day >= TURNING_DAY) else 1


def ids(*names):
    return list(Member.objects.filter(name__in=names).values_list("pk", flat=True))


@pytest.fixture
def past(vo):
    users = [*(f"good{n}" for n in range(30)), *(f"bad{n}" for n in range(3)), "turns0", "turns1"]
    start = int(timezone.now().timestamp()) - DAYS * DAY
    jobs = [
        Job("site", f"{user}-{day}", start + day * DAY + number, user, "site", 3600, 60, quality(user, day))
        for day in range(0, DAYS, 3)
        for number, user in enumerate(users)
    ]
    store_jobs(COMMAND_LINE, jobs, name="past", format="swf")
    Task.objects.all().delete()
    add_founders(COMMAND_LINE, vo, [], ids("site"))


def test_the_replay_counts_what_each_verdict_was_followed_by(vo, past):
    # Three cuts of 35 users. Only after the last, on day 240, are most next jobs of the two bad.
    record = fresh_track_record(current_policy(vo))
    assert record.replayed == {
        "reliable": Sequels(94, 2),
        "unreliable": Sequels(0, 9),
        "undecided": Sequels(),
    }
    assert "would have admitted 96, declined 9 and passed 0 to a person" in record.sentences[0]
    assert record.own_verdicts == {}


def test_a_worker_replays_once_and_the_page_follows_the_thresholds(vo, past, administrator, client_of):
    alice = client_of(administrator)
    page = alice.get("/vo/astro/policy/")
    assert "A worker is replaying" in page.text
    assert api_client("read").get("/api/v1/vos/astro/policy/track-record/").status_code == 202
    assert Task.objects.filter(name="replay_past").count() == 1
    run_pending()
    values = rendered_values(page, having="alpha")
    assert "admitted 96, declined 9" in alice.post("/vo/astro/policy/plot/", values).text
    assert (
        "admitted 0, declined 0 and passed 105"
        in alice.post("/vo/astro/policy/plot/", values | {"least_interactions": 999}).text
    )
    assert not Task.objects.filter(name="replay_past", state="waiting").exists()


def test_a_new_committee_or_a_day_makes_a_new_replay(vo, past, time_machine):
    fresh_track_record(current_policy(vo))
    time_machine.move_to(timezone.now() + timedelta(days=2))
    assert track_record(current_policy(vo)) is not None
    assert Replay.objects.get().requested_at is not None
    add_founders(COMMAND_LINE, vo, [], ids("good0"))
    assert track_record(current_policy(vo)) is None
    run_pending()
    assert len(track_record(current_policy(vo)).committee.weights) == 2


def test_the_api_and_the_command_give_the_same_figures(vo, past):
    out, err = io.StringIO(), io.StringIO()
    call_command("track_record", "--vo", "Astro", "--suggest", stdout=out, stderr=err)
    rows = {row["outcome"]: int(row["went_badly"]) for row in csv.DictReader(io.StringIO(out.getvalue()))}
    answer = api_client("read").post("/api/v1/vos/astro/policy/track-record/", {"alpha": 0.5}).json()
    assert {outcome: each["went_badly"] for outcome, each in answer["replayed"].items()} == rows
    assert (answer["wronged"], answer["let_down"]) == (0, pytest.approx(2 / 96))
    assert "Suggested: --unr" in err.getvalue()


def test_suggest_mends_thresholds_that_wrong_people(vo, past):
    strict = change_policy(SYSTEM, vo, method="classic", unr=0.97, ind=0.98, rel=0.99)
    assert fresh_track_record(strict).accuracy.wronged > 0.5
    stance, is_from_past = suggest_thresholds(strict)
    mended = track_record(draft_policy(vo, **vars(stance))).accuracy
    assert (is_from_past, mended.wronged, mended.undecided) == (True, 0, 0)


def test_the_vos_own_verdicts_are_followed_up_once_old_enough(vo, past):
    add_founders(COMMAND_LINE, vo, ids("good0", "good1", "bad0"), [])
    run_review(SYSTEM, vo)
    Sitting.objects.update(held_at=timezone.now() - timedelta(days=89))
    assert fresh_track_record(current_policy(vo)).own_verdicts == {}
    Sitting.objects.update(held_at=timezone.now() - timedelta(days=91))
    own = fresh_track_record(current_policy(vo)).own_verdicts
    assert (own["reliable"], own["unreliable"]) == (Sequels(did_fine=2), Sequels(went_badly=1))


def test_an_empty_installation_says_that_there_is_too_little(vo, administrator, client_of):
    fresh_track_record(current_policy(vo))
    assert "too little to replay" in client_of(administrator).get("/vo/astro/policy/track-record/").text
    assert api_client("read").get("/api/v1/vos/astro/policy/track-record/").json()["wronged"] is None


def test_a_replay_from_before_a_large_import_is_not_shown(vo, request):
    fresh_track_record(current_policy(vo))
    request.getfixturevalue("past")
    assert track_record(current_policy(vo)) is None
    run_pending()
    assert len(track_record(current_policy(vo)).cases) == 105


def test_the_set_up_leads_from_a_name_to_the_link_with_declining_off(past, operator, client_of):
    olga = client_of(operator)
    page = olga.post("/operator/vos/new/", {"name": "Geo"}, follow=True)
    page = olga.post(page.request["PATH_INFO"], rendered_values(page, having="representatives"), follow=True)
    geo = page.context["vo"]
    assert (geo.representatives.get().member.name, current_policy(geo).declines_automatically) == (
        "site",
        False,
    )
    assert "/vo/geo/apply/" in olga.post(page.redirect_chain[-1][0], {"declines": "on"}, follow=True).text
    assert current_policy(geo).declines_automatically


def test_only_the_operator_picks_founders(vo, administrator, outsider):
    with pytest.raises(Forbidden):
        add_founders(acting(administrator), vo, [outsider.pk], [])
    assert (
        api_client("manage").post("/api/v1/vos/astro/founders/", {"founders": [outsider.pk]}).status_code
        == 204
    )


def test_staged_jobs_do_not_make_a_declined_cheat_look_wronged(vo, past):
    start = int(timezone.now().timestamp()) - DAYS * DAY
    staged = [Job("sham", str(day), start + day * DAY, "bad0", "sham", 3600, 60, 1) for day in range(DAYS)]
    store_jobs(COMMAND_LINE, staged, name="staged")
    assert fresh_track_record(current_policy(vo)).replayed["unreliable"] == Sequels(0, 9)
