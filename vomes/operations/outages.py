import logging
import time

logger = logging.getLogger(__name__)

PAUSE_SECONDS = 5.0


class Outage:
    """Keeps a process away from a service that has just failed, so that not every request waits for it."""

    def __init__(self, consequence: str) -> None:
        self._consequence = consequence
        self._until = 0.0

    @property
    def is_on(self) -> bool:
        return time.monotonic() < self._until

    def begin(self, error: Exception) -> None:
        self._until = time.monotonic() + PAUSE_SECONDS
        logger.warning("%s: %s", self._consequence, error)
