"""Prometheus metrics. All are read from the database, so every web process gives the same answer."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from django.db.models import Count, Min, QuerySet
from django.utils import timezone
from prometheus_client.core import GaugeMetricFamily
from prometheus_client.registry import Collector

from vomes.mail.models import Mail
from vomes.members.models import Member
from vomes.operations.health import CHECKS, WELL, examine
from vomes.operations.models import Queue, Task
from vomes.organizations.models import Membership


class Metrics(Collector):
    def collect(self) -> Iterator[GaugeMetricFamily]:
        health = {(part,): finding == WELL for part, finding in examine(CHECKS).items()}
        yield _gauge("up", "1 if /healthz finds this part well", ["part"], health)
        # Zeros are listed too, since an alert cannot compare a series that is absent.
        tasks = {(queue, state): 0 for queue in Queue.values for state in Task.State.values}
        yield _counts("jobs", "Background tasks", Task.objects.all(), ["queue", "state"], tasks)
        yield _gauge("job_delay_seconds", "How long the oldest due task has waited", ["queue"], _delays())
        mails = [(state,) for state in Mail.State.values]
        yield _counts("mails", "Mails in the outbox", Mail.objects.all(), ["state"], mails)
        yield _gauge("members", "Users and providers in the installation", [], {(): Member.objects.count()})
        yield _counts("memberships", "Memberships of all VOs", Membership.objects.all(), ["status"], [])


def _delays() -> dict[tuple[str, ...], float]:
    now = timezone.now()
    due = Task.objects.filter(state=Task.State.WAITING, due_at__lte=now)
    oldest = dict(due.values_list("queue").annotate(Min("due_at")))
    return {(queue,): (now - oldest.get(queue, now)).total_seconds() for queue in Queue.values}


def _counts(
    name: str, meaning: str, rows: QuerySet[Any], fields: list[str], always: Iterable[tuple[str, ...]]
) -> GaugeMetricFamily:
    counted = rows.order_by().values_list(*fields).annotate(Count("pk"))
    return _gauge(name, meaning, fields, dict.fromkeys(always, 0) | {row[:-1]: row[-1] for row in counted})


def _gauge(name: str, meaning: str, labels: list[str], values: Mapping[Any, float]) -> GaugeMetricFamily:
    gauge = GaugeMetricFamily(f"vomes_{name}", meaning, labels=labels)
    for label_values, value in values.items():
        gauge.add_metric(label_values, value)
    return gauge
