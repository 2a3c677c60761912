"""A throwaway installation, so that a benchmark never touches real data."""

import json
import os
import secrets
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import urlencode

import psycopg
import redis
from psycopg.conninfo import conninfo_to_dict

from committees.simulation.benchmarks.timing import Result
from vomes.errors import Refusal
from vomes.operations.serving import prepare_environment


@dataclass(frozen=True)
class Scratch:
    home: Path
    environment: dict[str, str]

    def step(self, name: str, *arguments: object) -> list[Result]:
        """In a process of its own, so that its peak memory is its own."""
        lines = self.python(
            "committees.simulation.benchmarks.steps", name, json.dumps(arguments)
        ).splitlines()
        return [Result(*json.loads(line)) for line in lines]

    def python(self, module: str, *arguments: str) -> str:
        command = [sys.executable, "-P", "-m", module, *arguments]
        done = subprocess.run(command, env=self.environment, stdout=subprocess.PIPE, text=True)
        if done.returncode:
            raise Refusal(f"The step {arguments[0]} failed.")
        return done.stdout


@contextmanager
def scratch_installation(postgres_url: str, redis_url: str) -> Iterator[Scratch]:
    name = f"vomes_benchmark_{secrets.token_hex(4)}"
    prepare_environment()
    inherited = {key: value for key, value in os.environ.items() if not key.startswith(("VOMES_", "OIDC_"))}
    with ExitStack() as stack:
        home = Path(stack.enter_context(TemporaryDirectory(prefix=name)))
        own = {"VOMES_HOME": str(home), "VOMES_REDIS_PREFIX": name, "REDIS_URL": redis_url, "EMAIL_URL": ""}
        own["DATABASE_URL"] = stack.enter_context(_database(postgres_url, name)) if postgres_url else ""
        if redis_url:
            stack.enter_context(_redis_keys(redis_url, name))
        scratch = Scratch(home, inherited | own)
        scratch.python("vomes", "migrate", "--verbosity=0")
        yield scratch


@contextmanager
def _database(server_url: str, name: str) -> Iterator[str]:
    try:
        server = psycopg.connect(server_url, autocommit=True)
        server.execute(f"CREATE DATABASE {name}")
    except psycopg.Error as error:
        raise Refusal(f"Cannot create a scratch database: {error}") from error
    with server:
        try:
            yield f"postgres://?{urlencode(conninfo_to_dict(server_url) | {'dbname': name})}"
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def _redis_keys(url: str, prefix: str) -> Iterator[None]:
    try:
        client = redis.Redis.from_url(url)
        client.ping()
    except (redis.RedisError, ValueError) as error:
        raise Refusal(f"Cannot use Redis: {error}") from error
    with client:
        try:
            yield
        finally:
            for key in client.scan_iter(f"{prefix}:*"):
                client.delete(key)
