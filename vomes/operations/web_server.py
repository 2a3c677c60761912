"""Gunicorn's settings: `gunicorn --config python:vomes.operations.web_server`."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings

from vomes.settings.environment import whole_number

wsgi_app = "vomes.wsgi"
workers = whole_number("VOMES_WEB_PROCESSES", 2, least=1)
# With threads, a slow upload or a browser's idle connection does not take up a whole process.
worker_class = "gthread"
threads = 4
preload_app = True
graceful_timeout = 5
loglevel = "warning"
# Two installations of one user would otherwise contend for the same socket file.
control_socket_disable = True


@contextmanager
def holding_back_web_server() -> Iterator[None]:
    """Keep a web server that is starting from answering until the block ends."""
    with (settings.VOMES_HOME / "starting.lock").open("w") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        yield


def when_ready(_server: object) -> None:
    """Wait for `holding_back_web_server`. Gunicorn calls this between importing the code and forking."""
    if (path := settings.VOMES_HOME / "starting.lock").exists():
        with path.open() as file:
            fcntl.flock(file, fcntl.LOCK_SH)
