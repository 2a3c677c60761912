"""Waking workers. A nudge carries no work, so losing one costs only the wait for beat's next."""

import logging
import time

logger = logging.getLogger(__name__)

PAUSE_AFTER_FAILURE = 5.0
_paused_until = 0.0


def nudge(queue: str) -> None:
    """Never fails, and leaves a broker that is down alone for a while, so that requests stay quick."""
    global _paused_until
    if time.monotonic() < _paused_until:
        return
    # Most commands enqueue nothing, and need not pay for importing Celery.
    from vomes.celery import work

    try:
        work.apply_async([str(queue)], queue=str(queue), retry=False)
    except Exception as error:  # Each transport has errors of its own.
        _paused_until = time.monotonic() + PAUSE_AFTER_FAILURE
        logger.warning("The broker cannot be reached, so jobs will wait: %s", error)
