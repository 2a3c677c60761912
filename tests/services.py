"""PostgreSQL and Redis servers of one test, each on a free port with its data in a scratch folder.

`python -m tests.services COMMAND...` runs a command with DATABASE_URL and REDIS_URL naming a fresh pair.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import psycopg
import pytest
import redis

from tests.installation import PATIENCE, free_port, wait_for

# Debian keeps the server's programs off the PATH.
INITDB = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
needs_postgres = pytest.mark.skipif(not INITDB, reason="The PostgreSQL server is not installed")
needs_redis = pytest.mark.skipif(not shutil.which("redis-server"), reason="redis-server is not installed")


class Postgres:
    """A new cluster, or a synchronous standby of another."""

    def __init__(self, standby_of=None):
        self.port = free_port()
        self.url = f"postgres://vomes@127.0.0.1:{self.port}/postgres"
        self._primary = standby_of
        # PostgreSQL refuses to run as root.
        self._user = "nobody" if os.geteuid() == 0 else None

    def __enter__(self):
        self._folder = Path(tempfile.mkdtemp(prefix="vomes-postgres-"))
        if self._user:
            shutil.chown(self._folder, self._user)
        if self._primary:
            self._run("pg_basebackup", "-d", self._primary.url, "-R", "--checkpoint=fast", "--no-sync")
        else:
            self._run("initdb", "-U", "vomes", "--auth=trust", "--encoding=UTF8", "--no-locale", "--no-sync")
        self.start()
        if self._primary:
            self._primary.sql("ALTER SYSTEM SET synchronous_standby_names = '*'")
            self._primary.sql("SELECT pg_reload_conf()")
            in_step = "SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'"
            wait_for(lambda: self._primary.sql(in_step), "the standby")
        return self

    def __exit__(self, *_):
        if (self._folder / "data/postmaster.pid").exists():
            self.crash()
        shutil.rmtree(self._folder)

    def start(self):
        # The tests kill processes, never the machine, so nothing needs to reach the disk.
        options = f"-p {self.port} -h 127.0.0.1 -k {self._folder} -c fsync=off -c autovacuum=off"
        self._run("pg_ctl", "start", "--wait", "--log=log", "-o", options)

    def crash(self):
        self._run("pg_ctl", "stop", "--wait", "--mode=immediate")

    def promote(self):
        self._run("pg_ctl", "promote", "--wait")

    def sql(self, statement):
        with psycopg.connect(self.url, autocommit=True) as database:
            cursor = database.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def _run(self, program, *arguments):
        result = subprocess.run(
            [Path(INITDB).resolve().with_name(program), *arguments, "-D", "data"],
            cwd=self._folder,
            user=self._user,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )
        assert result.returncode == 0, result.stderr


class Redis:
    """It keeps nothing on disk, so it comes back empty."""

    def __init__(self):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def __enter__(self):
        self._folder = tempfile.TemporaryDirectory(prefix="vomes-redis-")
        self.start()
        return self

    def __exit__(self, *_):
        self.crash()
        self._folder.cleanup()

    def start(self):
        command = ["redis-server", "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        self.process = subprocess.Popen(command, cwd=self._folder.name, stdout=subprocess.DEVNULL)
        wait_for(self._answers, "Redis")

    def crash(self):
        self.process.kill()
        self.process.wait()

    def empty(self):
        with redis.Redis.from_url(self.url) as client:
            client.flushall()

    def _answers(self):
        assert self.process.poll() is None, "Redis did not start"
        try:
            with redis.Redis.from_url(self.url) as client:
                return client.ping()
        except redis.ConnectionError:
            return False


def main(command):
    with Postgres() as database, Redis() as broker:
        return subprocess.call(
            command, env=os.environ | {"DATABASE_URL": database.url, "REDIS_URL": broker.url}
        )


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
