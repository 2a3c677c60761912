"""A real installation for end-to-end tests: its own home, port and database, and real processes."""

import os
import re
import secrets
import signal
import socket
import sqlite3
import subprocess
import sys
import textwrap
import time
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import redis
import requests

MANAGE = Path(__file__).resolve().parent.parent / "manage.py"
PATIENCE = 300


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_for(condition, what="the condition", pause=0.2):
    """Return the condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        time.sleep(pause)
    return value


class Installation:
    """Use it in a `with` block, which stops and removes whatever was started.

    It runs on the PostgreSQL server and Redis that the environment names, if any. Keyword arguments
    are further environment variables; a DATABASE_URL among them is used as it stands.
    """

    def __init__(self, folder, *, program=(sys.executable, str(MANAGE)), **variables):
        self.folder = Path(folder)
        self.folder.mkdir(parents=True, exist_ok=True)
        self.home, self.program = self.folder / "home", program
        self.url = self.server = None
        self._name = f"vomes_test_{secrets.token_hex(6)}"
        self._postgres = "DATABASE_URL" not in variables and os.environ.get("DATABASE_URL")
        self._redis = "REDIS_URL" not in variables and os.environ.get("REDIS_URL")
        self.environment = os.environ | {
            "DJANGO_SETTINGS_MODULE": "vomes.settings",
            "VOMES_HOME": str(self.home),
            "VOMES_REDIS_PREFIX": self._name,
            "OPENBLAS_NUM_THREADS": "1",
            **variables,
        }

    def __enter__(self):
        if self._postgres:
            self._administer(f"CREATE DATABASE {self._name}")
            self.environment["DATABASE_URL"] = (
                urlsplit(self._postgres)._replace(path=f"/{self._name}").geturl()
            )
        return self

    def __exit__(self, *_):
        self.stop()
        if self._postgres:
            self._administer(f"DROP DATABASE {self._name} WITH (FORCE)")
        if self._redis:
            with redis.Redis.from_url(self._redis) as client:
                for key in client.scan_iter(f"{self._name}:*"):
                    client.delete(key)

    def run(self, *arguments, check=True, input=None):
        """Run a command to its end. The result has `stdout`, `stderr` and `returncode`."""
        result = subprocess.run(
            [*self.program, *map(str, arguments)],
            env=self.environment,
            cwd=self.folder,
            input=input or "",
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
        assert not (check and result.returncode), result.stderr
        return result

    def python(self, source):
        """Run code in the installation's `shell`, with every model imported, and return what it prints."""
        return self.run("shell", "--verbosity=0", "--command", textwrap.dedent(source)).stdout.strip()

    def serve(self, *options):
        """Start `serve` on a free port, and return once it answers at `self.url`."""
        with (self.folder / "serve.log").open("w") as log:
            command = [*self.program, "serve", "--port=0", *options]
            self.server = subprocess.Popen(
                command, env=self.environment, cwd=self.folder, stdout=log, stderr=log
            )

        def announcement():
            assert self.server.poll() is None, self.output
            return re.search(r"running at (\S+)/ ", self.output)

        self.url = wait_for(announcement, "the server")[1]
        return self

    def stop(self):
        """Press Ctrl-C, and return the exit status."""
        if self.server is None:
            return None
        self.server.send_signal(signal.SIGINT)
        return self.server.wait(PATIENCE)

    @property
    def output(self):
        """All that `serve` has printed, its log included."""
        return (self.folder / "serve.log").read_text()

    def get(self, path, **options):
        return requests.get(self.url + path, timeout=PATIENCE, **options)

    def health(self):
        return self.get("/healthz").json()["checks"]

    def sql(self, query):
        """The rows of a query, read without the second or so that a command takes to start."""
        with self._database() as database:
            return [tuple(row) for row in database.execute(query).fetchall()]

    def link_mailed_to(self, address):
        """The first link in the newest mail to this address."""

        def bodies():
            return [
                body for to, body in self.sql('SELECT "to", body FROM mail_mail ORDER BY id') if to == address
            ]

        return re.search(r"https?://\S+", wait_for(bodies, f"mail to {address}")[-1])[0]

    @contextmanager
    def _database(self):
        demo = self.server is not None and "--demo" in self.server.args
        if self.environment.get("DATABASE_URL") and not demo:
            database = psycopg.connect(self.environment["DATABASE_URL"], autocommit=True)
        else:
            path = self.home / ("demo" if demo else "") / "vomes.sqlite3"
            database = sqlite3.connect(path, timeout=20, isolation_level=None)
        with closing(database):
            yield database

    def _administer(self, statement):
        with psycopg.connect(self._postgres, autocommit=True) as database:
            database.execute(statement)
