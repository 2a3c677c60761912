from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from tests.api import make_secret
from tests.sample_tasks import note, note_slowly, refuse
from vomes.operations.models import Pulse, Task
from vomes.operations.worker import drain

pytestmark = pytest.mark.django_db


def last_seen(**seconds_ago):
    for name, seconds in ({"beat": 1, "quick_worker": 1, "slow_worker": 1} | seconds_ago).items():
        Pulse.objects.create(name=name, at=timezone.now() - timedelta(seconds=seconds))


def unwell(response):
    return {part for part, finding in response.json()["checks"].items() if finding != "ok"}


def test_all_is_well_while_beat_and_the_workers_are_seen(client):
    last_seen()
    response = client.get("/healthz")
    assert (response.status_code, response.json()["status"]) == (200, "ok")


def test_a_stalled_worker_is_named(client):
    last_seen(slow_worker=300)
    response = client.get("/healthz")
    assert (response.status_code, unwell(response)) == (503, {"slow_worker"})


def test_a_stalled_beat_is_not_blamed_on_the_idle_workers(client):
    last_seen(beat=300, quick_worker=300, slow_worker=300)
    assert unwell(client.get("/healthz")) == {"beat"}


def test_a_load_balancer_can_ask_after_the_database_alone(client):
    assert client.get("/healthz").status_code == 503
    assert client.get("/healthz?only=database").json() == {"status": "ok", "checks": {"database": "ok"}}
    assert client.get("/healthz?only=databse").status_code == 400


def test_metrics_need_a_token_with_their_scope(client):
    assert client.get("/metrics").status_code == 401
    assert (
        client.get("/metrics", headers={"Authorization": f"Bearer {make_secret('read')}"}).status_code == 403
    )


def test_metrics_count_what_is_waiting_and_for_how_long(client, member):
    last_seen(slow_worker=300)
    note_slowly.enqueue(word="a")
    note_slowly.enqueue(word="b")
    Task.objects.update(due_at=timezone.now() - timedelta(hours=1))
    note.enqueue_in(600, word="later")
    text = client.get("/metrics", headers={"Authorization": f"Bearer {make_secret('metrics')}"}).text
    values = {
        (sample.name, *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }
    assert (values["vomes_jobs", "slow", "waiting"], values["vomes_jobs", "slow", "failed"]) == (2, 0)
    assert values["vomes_job_delay_seconds", "slow"] >= 3600
    assert values["vomes_job_delay_seconds", "quick"] == 0
    assert (values["vomes_up", "beat"], values["vomes_up", "slow_worker"]) == (1, 0)
    assert values["vomes_memberships", "active"] == 1


def test_the_operator_sees_why_a_job_failed_and_can_run_it_again(client_of, operator, administrator):
    refuse.enqueue()
    drain("quick")
    retry = reverse("operations:retry", args=[Task.objects.get().pk])
    assert "That file is empty." in client_of(operator).get(reverse("operations:tasks")).text
    assert client_of(administrator).post(retry).status_code == 403
    client_of(operator).post(retry)
    assert Task.objects.values_list("state", "attempts").get() == ("waiting", 0)
