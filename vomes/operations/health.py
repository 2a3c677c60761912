"""What is unwell. Anyone may read the answers, so they name no host and quote no error."""

from collections.abc import Callable, Iterable
from datetime import timedelta
from functools import partial

from django.conf import settings
from django.db import Error as DatabaseError
from django.utils import timezone

from vomes.mail.models import Mail
from vomes.operations.broker import broker_answers
from vomes.operations.models import Pulse, Queue
from vomes.operations.pulses import BEAT, last_pulse, workers_of

WELL = "ok"


def examine(parts: Iterable[str]) -> dict[str, str]:
    """Return for each part "ok", or what is wrong with it."""
    findings, has_database = {}, True
    for part in parts:
        try:
            # A second wait for a database that has gone would only outlast the monitor's patience.
            findings[part] = CHECKS[part]() if has_database or part == "broker" else "unknown"
        except DatabaseError:
            findings[part], has_database = "cannot be reached" if part == "database" else "unknown", False
    return findings


def _database() -> str:
    Pulse.objects.exists()
    return WELL


def _broker() -> str:
    return WELL if broker_answers() else "cannot be reached"


def _beat() -> str:
    return _silence(BEAT, grace=timedelta())


def _workers(queue: str) -> str:
    # Idle workers only answer beat's roll call, so they are not to blame for the time it has been silent.
    last_call = last_pulse(BEAT)
    return _silence(workers_of(queue), grace=timezone.now() - last_call if last_call else timedelta())


def _silence(name: str, grace: timedelta) -> str:
    last = last_pulse(name)
    if last is None:
        return "has never run"
    silence = timezone.now() - last
    if silence > grace + timedelta(seconds=settings.VOMES_LEASE_SECONDS):
        return f"stalled: not seen for {silence.total_seconds():.0f} s"
    return WELL


def _mail() -> str:
    is_stuck = Mail.objects.filter(state=Mail.State.WAITING, server_failed=True).exists()
    return "the mail server is not taking mail" if settings.VOMES_SMTP and is_stuck else WELL


CHECKS: dict[str, Callable[[], str]] = {
    "database": _database,
    "broker": _broker,
    "beat": _beat,
    "quick_worker": partial(_workers, Queue.QUICK),
    "slow_worker": partial(_workers, Queue.SLOW),
    "mail": _mail,
}
