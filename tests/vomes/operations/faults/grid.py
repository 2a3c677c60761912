"""An installation with servers of its own, and the ways to hurt it."""

import os
import signal
from contextlib import contextmanager, suppress

import psycopg
import pytest
import requests

from tests.installation import PATIENCE, wait_for
from tests.job_files import HEADER, NOON, import_jobs, reputations, table
from tests.processes import descendants

COLUMNS = HEADER.split(",")


def jobs_at(provider, numbers):
    """Rows for seven users of one provider, so that each test has members of its own."""
    outcomes = "completed", "completed", "failed", "completed", "timeout"
    return [
        f"{n},u{n % 7}@{provider},{provider},{NOON + 60 * n},{600 + n % 11 * 60},300,{outcomes[n % 5]}"
        for n in numbers
    ]


class Grid:
    def __init__(self, site, database, broker=None, mail=None):
        self.site, self.database, self.broker, self.mail = site, database, broker, mail
        site.run("create_vo", "Astro", "--method", "classic")
        token = site.run("create_token", "test", "--scope", "read", "report", "manage").stdout.strip()
        self._headers = {"Authorization": f"Bearer {token}"}

    def api(self, method, route, body=None):
        url = f"{self.site.url}/api/v1/{route}"
        return requests.request(method, url, json=body, headers=self._headers, timeout=PATIENCE)

    def report(self, rows):
        """Whether the report was acknowledged."""
        return self.api(
            "POST", "interactions/", [dict(zip(COLUMNS, r.split(","), strict=True)) for r in rows]
        ).ok

    def wait_until_well(self):
        wait_for(lambda: self.site.get("/healthz").ok, "good health")

    def wait_until_unwell(self, part):
        return wait_for(lambda: self.site.health()[part] != "ok", f"/healthz to notice the {part}")

    @contextmanager
    def blocking(self, table):
        """Whoever writes to the table waits in the middle of their transaction."""
        with psycopg.connect(self.database.url) as holder:
            holder.execute(f"LOCK TABLE {table} IN SHARE MODE")
            yield

    def kill_the_blocked_worker(self, function):
        wait_for(lambda: self.database.sql("SELECT 1 FROM pg_locks WHERE NOT granted"), "a blocked worker")
        running = "SELECT name FROM operations_task WHERE state = 'running'"
        assert any(name.endswith(function) for (name,) in self.database.sql(running))
        self.signal("--queues=slow", signal.SIGKILL)

    def signal(self, argument, number):
        processes = descendants(self.site.server.pid, argument)
        assert processes
        for process in processes:
            with suppress(ProcessLookupError):
                os.kill(process, number)

    def assert_as_if_undisturbed(self, rows, folder):
        """The workers, by themselves, arrive at what one quiet import of the same rows gives."""
        (folder / "quiet.csv").write_text(table(*rows))
        import_jobs(folder / "quiet.csv")
        expected, provider = reputations(), rows[0].split(",")[2]
        query = (
            "SELECT name, value, interactions FROM reputation_reputation r JOIN members_member m "
            f"ON m.id = member_id WHERE method = 'classic' AND name LIKE '%{provider}'"
        )

        def caught_up():
            stored = self.site.sql(query)
            return sum(count for _, _, count in stored) >= 2 * len(rows) and stored

        stored = wait_for(caught_up, "the reputations")
        assert sum(count for _, _, count in stored) == 2 * len(rows)
        assert {name: value for name, value, _ in stored} == pytest.approx(expected)
