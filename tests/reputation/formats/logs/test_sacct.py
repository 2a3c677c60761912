import json
from datetime import datetime, time, timedelta

import pytest

from reputation.formats.outcomes import Job, Skip
from reputation.scoring.evidence import FAILED, IN_TIME, LATE
from tests.job_files import NOON, notes, read, workbook

END = "2025-03-14T12:00:00"
JOB = Job("alpha", "12_4", NOON, "ann@alpha", "alpha", 7200, 630, IN_TIME)
HEADER = "JobID|Cluster|User|End|Elapsed|Timelimit|State"
ROW = f"12_4|alpha|ann|{END}|10:30|02:00:00|COMPLETED"
PLAIN = f"{HEADER}\n{ROW}\n"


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
    "--noheader": f"12_4|alpha|main|ann|{END}|00:10:30|02:00:00|COMPLETED\n",
    "--noheader with commas": f"12_4, alpha, main, ann, {END}, 00:10:30, 02:00:00, COMPLETED\n",
    "--delimiter": PLAIN.replace("|", "^|^"),
    "quoted cells": "".join(f'"{line}"\n' for line in PLAIN.replace("|", '"|"').splitlines()),
    "quoted lines": "".join(f'"{line}",,\n' for line in PLAIN.splitlines()),
    "title": f"Jobs in March||||||\n||||||\n{PLAIN}",
    "spaced heading": PLAIN.replace("JobID", "Job ID").replace("|", ";"),
    "line end in the last column": f"{HEADER}|JobName\n{ROW}|two\nlines|and a pipe\n",
    "line end in the middle": f"JobID|JobName|{HEADER[6:]}\n12_4|one\ntwo\nthree|{ROW[5:]}\n",
    "line end in the first column": f"JobName|{HEADER}\none\ntwo|{ROW}\n",
    "two free columns": f"JobName|{HEADER}|SubmitLine\na|b|{ROW}|sbatch -J a|b --wrap 'c|d'\n",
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


def test_a_workbook_of_sacct_output_gives_the_same_job():
    ended = datetime.fromisoformat(END)
    cells = ["12_4", "alpha", "ann", ended, time(0, 10, 30), timedelta(hours=2), "COMPLETED"]
    assert read(workbook([["March"], HEADER.split("|"), cells])) == [JOB]


def test_a_spreadsheets_decimal_id_is_a_job_and_a_step_is_still_a_step():
    job = ROW.replace("12_4", "12.0")
    assert read(f"{HEADER}\n{job}\n{job.replace('ann', '')}\n") == [JOB._replace(job_id="12"), Skip.STEP]


def test_a_job_that_missed_its_deadline_fails_only_if_it_ran():
    missed = PLAIN.replace("COMPLETED", "DEADLINE")
    assert read(missed + missed.replace("10:30", "00:00:00")) == [
        JOB._replace(quality=FAILED),
        Skip.CANCELLED,
    ]


@pytest.mark.parametrize("end", ["12:00:00", "Ystday 12:00", "14 Mar 12:00", "14 Mar 2024"])
def test_a_relative_time_names_its_cause(end):
    assert "SLURM_TIME_FORMAT=standard" in read(PLAIN.replace(END, end))[0].cause


def test_a_user_between_two_free_columns_is_not_guessed():
    [bad] = read(f"JobName|User|Comment|End|Elapsed|State\na|bob|ann|c|{END}|10:30|FAILED\n")
    assert bad.cause.startswith("JobName or Comment holds the delimiter")


def test_a_record_cut_short_is_not_taken_for_part_of_a_name():
    job, cut, job_after = read(f"{HEADER}|JobName\n{ROW}|a\n{ROW[:20]}\n{ROW}|b\n")
    assert (job, cut.place, job_after) == (JOB, "line 3", JOB)


@pytest.mark.parametrize(("shape", "can_be_forged"), [("xdmod", 1), ("raw", 1), ("-P", 0), ("json 23", 0)])
def test_free_text_brings_a_warning_with_the_safe_command(shape, can_be_forged):
    warnings = [note for note in notes(SHAPES[shape]) if "forged" in note and "--format=JobID," in note]
    assert len(warnings) == can_be_forged


def test_a_table_whose_rows_look_like_the_recipes_is_still_a_table():
    header = "id|provider|vo|user|finished|actual|requested|outcome"
    assert read(f"{header}\n{SHAPES['--noheader']}")[0].user == "ann"
