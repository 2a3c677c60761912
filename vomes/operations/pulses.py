"""Signs of life, kept in the database so that every machine sees them."""

from datetime import datetime, timedelta

from django.utils import timezone

from vomes.operations.models import Pulse

BEAT = "beat"


def workers_of(queue: str) -> str:
    return f"{queue}_worker"


def last_pulse(name: str) -> datetime | None:
    return Pulse.objects.filter(name=name).values_list("at", flat=True).first()


def pulse(name: str, *, at_most_every: timedelta = timedelta(seconds=1)) -> bool:
    """Note the time under this name if it is due. Of all who try at once, only one is told True."""
    now = timezone.now()
    last, is_first = Pulse.objects.get_or_create(name=name, defaults={"at": now})
    # A time in the future means that the clock was set back.
    if is_first or abs(now - last.at) < at_most_every:
        return is_first
    return bool(Pulse.objects.filter(name=name, at=last.at).update(at=now))
