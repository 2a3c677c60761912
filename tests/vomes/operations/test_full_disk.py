"""A limit on the size of files stands in for a full disk: writes past it fail in the same places."""

import os
import re

import pytest

from tests.installation import Installation
from tests.job_files import swf, swf_line

pytestmark = pytest.mark.slow
JOBS = 45_000


def run_with_room(site, kilobytes, *arguments):
    program = site.program
    site.program = ("bash", "-c", f'ulimit -f {kilobytes}; exec "$@"', "-", *program)
    result = site.run(*arguments, "--verbosity=0", check=False)
    site.program = program
    assert result.returncode == 1
    (line,) = result.stderr.splitlines()
    return line


@pytest.mark.skipif("DATABASE_URL" in os.environ, reason="The limit does not reach a database server")
def test_a_full_disk_is_one_line_that_says_what_filled_what_was_stored_and_what_to_do(tmp_path):
    log = tmp_path / "alpha.swf"
    log.write_text(swf(*(swf_line(number, submitted=number) for number in range(1, JOBS + 1))))
    with Installation(tmp_path, TMPDIR=str(tmp_path)) as site:
        site.run("migrate")
        line = run_with_room(site, 200, "import_jobs", log)
        assert f"{tmp_path} is full. Make room there, or set TMPDIR" in line
        assert line.endswith("Nothing was imported.")

        line = run_with_room(site, 4000, "import_jobs", log)
        stored = re.search(r"vomes.sqlite3 is full.* ([\d,]+) jobs were stored.*Run the same command", line)
        assert site.sql("SELECT count(*) FROM reputation_interaction") == [(int(stored[1].replace(",", "")),)]
        site.run("import_jobs", log)
        assert site.sql("SELECT count(*) FROM reputation_interaction") == [(JOBS,)]
