import re
from datetime import timedelta
from pathlib import Path

import pytest
from django.core.exceptions import ImproperlyConfigured
from django.db import transaction
from django.utils import timezone

from tests.background import run_pending
from tests.installation import Installation
from tests.sample_tasks import calls, crash, note, note_slowly, pass_on, refuse
from vomes.operations import beat, leases
from vomes.operations.background import task
from vomes.operations.models import Pulse, Task
from vomes.operations.worker import drain

pytestmark = pytest.mark.django_db
RELEASED_NAMES = {
    *(
        "check_upload",
        "import_upload",
        "remove_import",
        "tidy_uploads",
        "work_on_roster",
        "tidy_member_lists",
    ),
    *("refresh_classic", "refresh_classic_part", "refresh_guarded", "refresh_stale_scores"),
    *("judge_application", "review_vo", "start_due_reviews"),
    *("deliver_mail", "sweep_outbox", "remind_members", "tidy_up"),
}
LONG_AGO = timezone.now() - timedelta(days=3)


@pytest.fixture(autouse=True)
def forget_calls():
    calls.clear()


def test_identical_waiting_calls_run_once():
    for word in ["a", "b", "a"]:
        note.enqueue(word=word)
    assert Task.objects.count() == 2
    assert run_pending() == 2
    assert calls == ["a", "b"]


def test_a_task_is_rolled_back_with_its_cause():
    with transaction.atomic():
        note.enqueue(word="a")
        transaction.set_rollback(True)
    assert run_pending() == 0


def test_a_delayed_task_waits_until_it_is_asked_for_sooner():
    note.enqueue_in(600, word="a")
    drain("quick")
    assert calls == []
    note.enqueue(word="a")
    note.enqueue_in(600, word="a")
    drain("quick")
    assert calls == ["a"]


def test_a_call_made_during_its_twins_run_follows_that_run():
    note.enqueue(word="a")
    running = leases.claim(Task.objects.all())
    note.enqueue(word="a")
    drain("quick")
    assert calls == []
    leases.finish(running)
    drain("quick")
    assert calls == ["a"]
    assert Task.objects.get().state == "done"


def test_quick_workers_leave_slow_tasks_alone():
    note_slowly.enqueue(word="import")
    note.enqueue(word="verdict")
    drain("quick")
    assert calls == ["verdict"]


def test_running_all_pending_tasks_ends_though_one_enqueues_itself():
    pass_on.enqueue(word="a")
    assert run_pending() == 2
    assert calls == ["a"]


def test_running_pending_tasks_raises_their_errors():
    crash.enqueue()
    with pytest.raises(ValueError, match="cheese"):
        run_pending()


def test_a_failing_task_is_tried_ten_times_and_holds_up_no_other():
    crash.enqueue()
    note.enqueue(word="a")
    drain("quick")
    assert calls == ["a"]
    assert Task.objects.get(state="waiting").due_at > timezone.now()
    for _ in range(12):
        Task.objects.update(due_at=LONG_AGO)
        drain("quick")
    failed = Task.objects.get(state="failed")
    assert (failed.attempts, failed.error) == (10, "ValueError: out of cheese")


def test_a_refusal_is_not_retried():
    refuse.enqueue()
    drain("quick")
    assert Task.objects.get().state == "failed"


def test_a_lapsed_task_passes_to_another_worker_and_the_first_has_no_more_say():
    note.enqueue(word="a")
    first = leases.claim(Task.objects.all())
    leases.release_lapsed()
    assert leases.claim(Task.objects.all()) is None
    Task.objects.update(leased_until=LONG_AGO)
    leases.release_lapsed()
    assert leases.claim(Task.objects.all()).attempts == 2
    leases.finish(first)
    assert Task.objects.get().state == "running"


def test_a_periodic_task_runs_once_a_period_however_many_beats_and_once_after_downtime(monkeypatch):
    monkeypatch.setattr(beat, "PERIODS", {refuse: timedelta(hours=1)})

    def two_beats():
        for _ in range(2):
            beat.keep_time()
            drain("quick")
        return Task.objects.count()

    assert two_beats() == 1
    Pulse.objects.update(at=LONG_AGO)
    assert two_beats() == 2


def test_a_fresh_worker_knows_every_task_and_those_of_each_release(tmp_path):
    root = Path(__file__).parents[3]
    sources = [path for app in ("vomes", "reputation", "committees") for path in (root / app).rglob("*.py")]
    declaration = re.compile(r'^@(?:task|slow_task|periodic)\("(\w+)"', re.MULTILINE)
    declared = {name for path in sources for name in declaration.findall(path.read_text())}
    with Installation(tmp_path) as site:
        known = site.python("""
            from vomes.operations.background import REGISTRY, find_task
            find_task("tidy_up")
            print(*REGISTRY)
        """)
    assert RELEASED_NAMES <= declared == set(known.split())


def test_two_tasks_cannot_share_a_name():
    with pytest.raises(ImproperlyConfigured, match="Two tasks are called note"):
        task("note")(print)
