import json

import pytest

from reputation.formats.outcomes import Job, Skip
from reputation.scoring.evidence import FAILED, IN_TIME, LATE
from tests.job_files import NOON, read

END = "2025-03-14T12:00:00"
JOB = Job("alpha", "12_4", NOON, "ann@alpha", "alpha", 7200, 630, IN_TIME)
HEADER = "JobID|Cluster|User|End|Elapsed|Timelimit|State"


def fixed(*rows):
    headings = HEADER.split("|")
    widths = [12, 10, 9, 19, 10, 10, 10]
    lines = [headings, ["-" * width for width in widths], *rows]
    return "".join(" ".join(map(str.rjust, cells, widths)) + " \n" for cells in lines)


def as_json(number, state, limit=120):
    job = {
        "job_id": 16,
        "array": {"job_id": 12, "task_id": number(4)},
        "cluster": "alpha",
        "user": "ann",
        "state": {"current": state, "reason": "None"},
        "time": {"elapsed": 630, "end": NOON, "limit": number(limit)},
        "steps": [{"time": {"elapsed": 1}}],
    }
    return json.dumps({"meta": {"Slurm": {}}, "errors": [], "jobs": [job]}, indent=2)


def wrapped(number):
    return {"set": number is not None, "infinite": number is None, "number": number or 0}


SHAPES = {
    "-P": f"{HEADER}\n12_4|alpha|ann|{END}|10:30|02:00:00|COMPLETED\n",
    "-p": f"{HEADER}|\n12_4|alpha|ann|{END}|00:10:30|0-02:00:00|COMPLETED|\n",
    "raw": "State|JobName|TimelimitRaw|ElapsedRaw|End|User|Cluster|JobID\n"
    f"COMPLETED|a|b||c|120|630|{NOON}|ann|alpha|12_4\n",
    "commas": f"{HEADER}\n12_4|alpha|ann|{END}|10:30|02:00:00|COMPLETED\n".replace("|", ","),
    "fixed": fixed(["12_4", "alpha", "ann", END, "00:10:30", "02:00:00", "COMPLETED"]),
    "xdmod": f"12_4|16|alpha|p|q|a|g|1|ann|1|{END}|{END}|{END}|{END}|00:10:30|0:0|COMPLETED|1|1|1|1G|||"
    "02:00:00|n1|a|b\n",
    "json 21": as_json(int, "COMPLETED"),
    "json 23": as_json(wrapped, ["COMPLETED"]),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_every_shape_gives_the_same_job(shape):
    assert read(SHAPES[shape]) == [JOB]


@pytest.mark.parametrize(
    ("state", "expected"),
    [
        ("CANCELLED by 1234", Skip.CANCELLED),
        ("PREEMPTED", Skip.CANCELLED),
        ("RUNNING", Skip.UNFINISHED),
        ("OUT_OF_MEMORY", JOB._replace(quality=FAILED)),
        ("TIMEOUT", JOB._replace(quality=LATE)),
        ("NODE_FAIL", JOB._replace(quality=FAILED, provider_fault=True)),
        ("BOOT_FAIL", JOB._replace(quality=FAILED, provider_fault=True)),
    ],
)
def test_states_follow_the_outcome_rules(state, expected):
    assert read(SHAPES["-P"].replace("COMPLETED", state)) == [expected]


@pytest.mark.parametrize("limit", ["UNLIMITED", "Partition_Limit", ""])
def test_without_a_limit_the_run_time_stands_in(limit):
    assert read(SHAPES["-P"].replace("02:00:00|", f"{limit}|"))[0].requested == 630


def test_an_infinite_limit_in_json_is_no_limit():
    assert read(as_json(wrapped, ["COMPLETED"], limit=None))[0].requested == 630


def test_cut_states_are_understood_but_a_cut_user_is_a_bad_row():
    step, cancelled, out_of_memory, cut = read(
        fixed(
            ["12345.exter+", "alpha", "", END, "00:10:30", "", "COMPLETED"],
            ["1", "alpha", "ann", END, "00:10:30", "02:00:00", "CANCELLED+"],
            ["2", "alpha", "ann", END, "00:10:30", "Partition+", "OUT_OF_ME+"],
            ["3", "alpha", "annabell+", END, "00:10:30", "02:00:00", "COMPLETED"],
        )
    )
    assert (step, cancelled, out_of_memory.quality) == (Skip.STEP, Skip.CANCELLED, FAILED)
    assert (cut.place, cut.column) == ("line 6", "User")


def test_joined_exports_may_have_different_columns():
    assert read(SHAPES["-P"] + SHAPES["raw"]) == [JOB, JOB]


def test_the_site_and_the_time_zone_can_be_given():
    [job] = read(SHAPES["-P"], site="beta", timezone="America/New_York")
    assert (job.user, job.finished) == ("ann@beta", NOON + 4 * 3600)


def test_a_stray_byte_in_a_job_name_does_no_harm():
    assert read(SHAPES["raw"].encode().replace(b"|a|b|", b"|\xe9|\x83|")) == [JOB]
