"""The processes that make up a running installation."""

import http.client
import os
import socket
import sys
from contextlib import closing
from pathlib import Path

import vomes
from vomes.errors import Refusal
from vomes.operations.models import Queue

GUNICORN = [sys.executable, "-P", "-m", "gunicorn", "--config", "python:vomes.operations.web_server"]
# `serve` warns of running as root in one line, where each worker would take eight.
CELERY = [
    sys.executable,
    "-Wignore:You're running the worker",
    "-P",
    "-m",
    "celery",
    "--quiet",
    "--app",
    "vomes",
]
WORKER_PROCESSES = {Queue.QUICK: 2, Queue.SLOW: 1}


def listen(host: str, port: int) -> socket.socket:
    """Open the socket for gunicorn, so that a busy port is refused before anything has started."""
    if not 0 <= port <= 65535:
        raise Refusal(f"A port is a number from 0 to 65535, not {port}.")
    try:
        return socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno and error.errno > 0 else "no such host"
        raise Refusal(
            f"Cannot listen on {host} port {port}: {cause}. Choose with --port and --host."
        ) from error


def local_address(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


def web_server(listener: socket.socket) -> dict[str, list[str]]:
    return {"web server": [*GUNICORN, f"--bind=fd://{listener.fileno()}"]}


def workers() -> dict[str, list[str]]:
    by_queue = {
        f"{queue} worker": [*CELERY, "worker", f"--queues={queue}", f"--concurrency={count}"]
        for queue, count in WORKER_PROCESSES.items()
    }
    return {**by_queue, "beat": [*CELERY, "beat"]}


def prepare_environment() -> None:
    """Set PYTHONPATH so that child processes run this copy of VOMES, whatever the current directory holds."""
    paths = [str(Path(vomes.__file__).parent.parent), os.environ.get("PYTHONPATH", "")]
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, paths))


def answers(listener: socket.socket) -> bool:
    try:
        with closing(http.client.HTTPConnection(local_address(listener), timeout=1)) as client:
            client.request("GET", "/healthz?only=database", headers={"Host": "localhost"})
            return client.getresponse().status == 200
    except (OSError, http.client.HTTPException):
        return False
