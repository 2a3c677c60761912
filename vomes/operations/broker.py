"""Waking workers. A nudge carries no work, so losing one costs only the wait for beat's next."""

from typing import TYPE_CHECKING, Any

from vomes.operations.outages import Outage

if TYPE_CHECKING:
    from kombu import Connection

_outage = Outage("The broker cannot be reached, so tasks will wait")


def nudge(queue: str) -> None:
    """Wake a worker of this queue. It never fails, and takes a second at most."""
    if _outage.is_on:
        return
    # Most commands enqueue nothing, and need not pay for importing Celery.
    from vomes.celery import work

    try:
        with _impatient_connection() as connection:
            options: dict[str, Any] = {"queue": str(queue), "connection": connection, "retry": False}
            work.apply_async((str(queue),), **options)
    except Exception as error:  # Each transport has errors of its own.
        _outage.begin(error)


def broker_answers() -> bool:
    try:
        with _impatient_connection() as connection:
            return connection.default_channel is not None
    except Exception:
        return False


def _impatient_connection() -> "Connection":
    """Return a connection that gives up at once. A worker's own would retry for ever."""
    from vomes.celery import app

    return app.connection_for_write(transport_options={"max_retries": 0, "socket_timeout": 1})
