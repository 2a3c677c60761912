"""Ids for jobs that came without one."""

import sqlite3
import weakref
from functools import cached_property
from hashlib import blake2b

from reputation.formats.outcomes import Job, Skip


class Numbering:
    """Names a job by its content, so that reading a file again gives the same ids in any order of rows.

    Rows that are alike in everything, as a job array's can be, are counted apart.
    """

    def fill_in(self, job: Job | Skip) -> Job | Skip:
        if isinstance(job, Skip) or job.job_id:
            return job
        content = "\n".join(map(str, job)).encode()
        digest = blake2b(content, digest_size=8).hexdigest()
        self._seen.execute(
            "INSERT INTO seen VALUES (?, 1) ON CONFLICT (digest) DO UPDATE SET n = n + 1", [digest]
        )
        (count,) = self._seen.execute("SELECT n FROM seen WHERE digest = ?", [digest]).fetchone()
        return job._replace(job_id=f"~{digest}-{count}")

    @cached_property
    def _seen(self) -> sqlite3.Connection:
        # A database without a name spills to a temporary file, where a dict would grow without bound.
        seen = sqlite3.connect("", check_same_thread=False)
        seen.execute("CREATE TABLE seen (digest TEXT PRIMARY KEY, n INTEGER) WITHOUT ROWID")
        weakref.finalize(self, seen.close)
        return seen
