"""The examples of docs/importing.md."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from reputation.formats.logs import sacct
from reputation.models import Interaction
from tests.api import make_secret
from tests.job_files import import_jobs

MANUAL = (Path(__file__).parents[3] / "docs" / "importing.md").read_text()


def example(start):
    return re.search(rf"```\w+\n({start}.*?)```", MANUAL, re.DOTALL)[1]


def test_the_example_table_imports(db, file_of):
    counts = import_jobs(file_of(example("id,user")))
    assert (counts["in_time"], counts["failed"]) == (1, 1)


def test_the_sacct_recipe_asks_for_the_fields_that_a_refusal_names():
    assert f"--format {sacct.FIELDS} " in example("TZ=UTC SLURM_TIME_FORMAT=standard sacct")


@pytest.mark.skipif(not shutil.which("curl"), reason="curl is not installed")
def test_the_curl_example_reports_a_job(live_server):
    variables = {"VOMES_URL": live_server.url, "TOKEN": make_secret("report"), "no_proxy": "*"}
    subprocess.run(["sh", "-c", example("curl")], env=os.environ | variables, check=True, capture_output=True)
    assert Interaction.objects.get().user.name == "ann@alpha"
