import json

import pytest

from reputation.formats.outcomes import Job, Skip
from reputation.scoring.evidence import FAILED, IN_TIME, LATE
from tests.job_files import NOON, read

JOB = Job("log", "7", NOON, "ann@log", "log", 3600, 600, IN_TIME)


def classic(failed=0, exit_status=0, task=0, step="NONE", limit="3600", start=NOON - 600, unit=1):
    return (
        f"all.q:n1:staff:ann:name:7:sge:0:1:{start * unit}:{NOON * unit}:{failed}:{exit_status}:600:"
        f"{'0:' * 17}NONE:dept:NONE:1:{task}:0.5:0.1:0.0:-l h_rt={limit},mem=4G:0.000:{step}:1024.0:0:0\n"
    )


def univa(deleted_by="NONE", **changes):
    return classic(unit=1000, **changes).rstrip() + f":NONE:{deleted_by}:0:0:login:/home/ann:qsub a:600.1:9\n"


def jsonl(failed=0, exit_status=0, task=0, step=None, limit="3600", start=NOON - 600, **more):
    record = {
        **{"job_number": 7, "task_number": task, "owner": "ann", "qname": "all.q", "pe_taskid": step},
        **{"start_time": start * 10**6, "end_time": NOON * 10**6 + 17, "category": f"-l h_rt={limit}"},
        **{"failed": failed, "exit_status": exit_status, "usage": {"rusage": {"ru_wallclock": 600}}},
    }
    return json.dumps(record | more) + "\n"


@pytest.mark.parametrize("spell", [classic, univa, jsonl])
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, JOB),
        ({"task": 3}, JOB._replace(job_id="7.3")),
        ({"limit": "1:0:0"}, JOB),
        ({"limit": "INFINITY"}, JOB._replace(requested=600)),
        ({"exit_status": 1}, JOB._replace(quality=FAILED)),
        ({"failed": 100, "exit_status": 137}, JOB._replace(quality=FAILED)),
        ({"failed": 15}, JOB),  # in the epilog
        ({"failed": 37, "exit_status": 137}, JOB._replace(quality=LATE)),
        ({"failed": 8}, JOB._replace(quality=FAILED, provider_fault=True)),  # in the prolog
        ({"failed": 25}, Skip.UNFINISHED),
        ({"failed": 28, "start": 0}, Skip.CANCELLED),  # no working directory, so it never started
        ({"step": "1.n2"}, Skip.STEP),
    ],
)
def test_every_dialect_follows_the_outcome_rules(spell, changes, expected):
    assert read(spell(**changes)) == [expected]


@pytest.mark.parametrize("spell", [univa, jsonl])
def test_a_deleted_job_was_cancelled(spell):
    assert read(spell(failed=100, exit_status=137, deleted_by="ann@login")) == [Skip.CANCELLED]


def test_univas_stand_in_for_a_colon_is_understood():
    assert read(univa(limit="01\xff00\xff00").encode("latin-1")) == [JOB]


def test_a_file_that_has_only_its_header_is_a_quiet_day():
    assert read("# Version: 8.1.9\n# \n# DO NOT MODIFY THIS FILE MANUALLY!\n# \n") == []


@pytest.mark.parametrize("spell", [classic, jsonl])
@pytest.mark.parametrize("lost", [20, 45, 100])
def test_a_record_cut_off_by_the_end_of_the_file_is_a_bad_row(spell, lost):
    assert "truncated" in read(spell() + spell()[:-lost])[1].cause
