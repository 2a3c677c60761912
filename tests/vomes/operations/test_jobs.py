from datetime import timedelta
from pathlib import Path

import pytest
from django.db import transaction
from django.utils import timezone

from tests.sample_jobs import calls, crash, note, note_slowly, pass_on, refuse
from vomes.operations import beat, leases
from vomes.operations.jobs import run_pending
from vomes.operations.models import Job, Pulse
from vomes.operations.worker import drain

pytestmark = pytest.mark.django_db
LONG_AGO = timezone.now() - timedelta(days=3)


@pytest.fixture(autouse=True)
def forget_calls():
    calls.clear()


def test_identical_waiting_calls_run_once():
    for word in ["a", "b", "a"]:
        note.enqueue(word=word)
    assert Job.objects.count() == 2
    assert run_pending() == 2
    assert calls == ["a", "b"]


def test_a_job_is_rolled_back_with_its_cause():
    with transaction.atomic():
        note.enqueue(word="a")
        transaction.set_rollback(True)
    assert run_pending() == 0


def test_a_delayed_job_waits_until_it_is_asked_for_sooner():
    note.enqueue_in(600, word="a")
    drain("quick")
    assert calls == []
    note.enqueue(word="a")
    note.enqueue_in(600, word="a")
    drain("quick")
    assert calls == ["a"]


def test_a_call_made_during_its_twins_run_follows_that_run():
    note.enqueue(word="a")
    running = leases.claim(Job.objects.all())
    note.enqueue(word="a")
    drain("quick")
    assert calls == []
    leases.finish(running)
    drain("quick")
    assert calls == ["a"]
    assert Job.objects.get().state == "done"


def test_quick_workers_leave_slow_jobs_alone():
    note_slowly.enqueue(word="import")
    note.enqueue(word="verdict")
    drain("quick")
    assert calls == ["verdict"]


def test_running_all_pending_jobs_ends_though_one_enqueues_itself():
    pass_on.enqueue(word="a")
    assert run_pending() == 2
    assert calls == ["a"]


def test_running_pending_jobs_raises_their_errors():
    crash.enqueue()
    with pytest.raises(ValueError, match="cheese"):
        run_pending()


def test_a_failing_job_is_tried_ten_times_and_holds_up_no_other():
    crash.enqueue()
    note.enqueue(word="a")
    drain("quick")
    assert calls == ["a"]
    assert Job.objects.get(state="waiting").due_at > timezone.now()
    for _ in range(12):
        Job.objects.update(due_at=LONG_AGO)
        drain("quick")
    failed = Job.objects.get(state="failed")
    assert (failed.attempts, failed.error) == (10, "ValueError: out of cheese")


def test_a_refusal_is_not_retried():
    refuse.enqueue()
    drain("quick")
    assert Job.objects.get().state == "failed"


def test_a_lapsed_job_passes_to_another_worker_and_the_first_has_no_more_say():
    note.enqueue(word="a")
    first = leases.claim(Job.objects.all())
    leases.release_lapsed()
    assert leases.claim(Job.objects.all()) is None
    Job.objects.update(leased_until=LONG_AGO)
    leases.release_lapsed()
    assert leases.claim(Job.objects.all()).attempts == 2
    leases.finish(first)
    assert Job.objects.get().state == "running"


def test_a_periodic_job_runs_once_a_period_however_many_beats_and_once_after_downtime(monkeypatch):
    monkeypatch.setattr(beat, "PERIODS", {refuse: timedelta(hours=1)})

    def two_beats():
        for _ in range(2):
            beat.keep_time()
            drain("quick")
        return Job.objects.count()

    assert two_beats() == 1
    Pulse.objects.update(at=LONG_AGO)
    assert two_beats() == 2


def test_every_periodic_job_is_in_a_module_that_beat_loads():
    root = Path(__file__).parents[3]
    sources = [
        path for package in ("vomes", "reputation", "committees") for path in (root / package).rglob("*.py")
    ]
    assert {path.name for path in sources if "\n@periodic(" in path.read_text()} == {"tasks.py"}
