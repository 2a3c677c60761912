import json
from datetime import datetime, timedelta

import pytest

from reputation.formats.outcomes import Job, Skip
from reputation.scoring.evidence import IN_TIME, LATE
from tests.job_files import HEADER, NOON, read, row, table, workbook
from vomes.errors import Refusal

JOB = Job("north", "1", NOON, "007", "north", 93600, 5400, IN_TIME)
ITEM = dict(zip(HEADER.split(","), [1, "007", "north", NOON, 93600, 5400.0, "completed"], strict=True))
AT_NOON = datetime.fromisoformat("2025-03-14 12:00")

SPELLINGS = {
    "plain": table("1,007,north,2025-03-14T12:00:00Z,93600,5400,completed"),
    "european": "sep=;\nID;User;Provider;Finished;Requested (h);Actual (h);Outcome\n"
    "1;007;north;14.03.2025 12:00;26;1,5;OK\n",
    "titled": "Jobs, by user\n\n Job ID \t USERNAME\tSite\tEnd time\tTime limit\tRun-time\tStatus\n\t\t\n"
    ' 1.0\t"007"\t north \t3/14/2025 12:00 PM\t1-02:00:00\t1:30:00\t Success \n\n',
    "units": "outcome,site,user,end,job,requested_minutes,runtime_ms\n"
    f"done,north,007,{NOON}000,1,1560,5400000",
    "list": json.dumps([ITEM], indent=2),
    "wrapped": json.dumps({"count": 1, "jobs": [ITEM]}),
    "lines": f"\n{json.dumps(ITEM)}\n\n",
    "workbook": workbook(
        [["Read me"]],
        [
            ["Jobs"],
            [],
            [None, *ITEM],
            [None, 1, "007", "north", AT_NOON, timedelta(hours=26), timedelta(minutes=90), "Completed"],
        ],
    ),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_table_gives_the_same_job_however_it_was_saved(name):
    assert read(SPELLINGS[name]) == [JOB]


def test_one_date_past_the_twelfth_settles_the_whole_column():
    early, _ = read(table(row(1, finished="04/03/2025 12:00"), row(2, finished="14/03/2025 12:00")))
    assert early.finished == NOON - 10 * 86400


def test_where_day_and_month_cannot_be_told_apart_the_user_chooses():
    content = table(row(finished="03/04/2025 12:00"))
    assert "--date-order" in read(content)[0].cause
    assert read(content, date_order="month-first")[0].finished == NOON - 10 * 86400
    assert read(content, date_order="day-first")[0].finished == NOON + 20 * 86400


def test_the_time_zone_applies_only_to_times_without_one():
    jobs = read(
        table(row(1, finished="2025-03-14 13:00"), row(2, finished="2025-03-14 12:00Z")), timezone="CET"
    )
    assert [job.finished for job in jobs] == [NOON, NOON]


@pytest.mark.parametrize(
    ("bad", "column"),
    [
        (row(outcome="compl"), "outcome"),
        (row(actual="NaN"), "actual"),
        (row(actual="-5"), "actual"),
        (row(requested="10:30"), "requested"),
        (row(requested="9" * 12), "requested"),
        (row(finished="2999-01-01"), "finished"),
        (row(provider=""), "provider"),
        (row(user="a\x1b[0m"), "user"),
        (row(id="1.23457E+11"), "id"),
        (row(actual="1,5"), ""),
        ("1,ann,north", ""),
    ],
)
def test_a_bad_row_is_named_by_line_and_column(bad, column):
    good, problem = read(table(row(), bad))
    assert isinstance(good, Job)
    assert (problem.place, problem.column) == ("line 3", column)


def test_rows_without_ids_are_known_by_content_and_twins_count_twice():
    rows = [row(""), row(""), row("", actual=9999)]
    jobs = read(table(*rows))
    assert len({job.job_id for job in jobs}) == 3
    assert sorted(jobs) == sorted(read(table(*reversed(rows))))


def test_the_site_stands_in_for_a_missing_provider_column():
    content = f"user,finished,actual,outcome\nann,{NOON},5,timeout\n,{NOON},5,failed\n"
    with pytest.raises(Refusal, match="no column for provider"):
        read(content)
    job, skipped = read(content, site="south")
    assert (job.user, job.provider, job.quality, skipped) == ("ann", "south", LATE, Skip.NO_USER)


def test_a_broken_json_line_is_one_bad_row():
    entries = read(f'{json.dumps(ITEM)}\n{{"user": \n{json.dumps(ITEM)}\n')
    assert [entries[0], entries[1].place, entries[2]] == [JOB, "line 2", JOB]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("id,user,provider,finished,actual\n", "no column for outcome"),
        (HEADER + ",User\n", "Two columns are headed"),
        (table(row(user='"ann')), "Line 2 opens a quotation mark"),
        (json.dumps([ITEM, ITEM])[:-20], "truncated"),
        (json.dumps([ITEM, ITEM], indent=1).replace("},", "}"), "not valid at line 11"),
        (table(row()).replace("actual", "actual (weeks)"), "unit in the heading"),
    ],
)
def test_a_table_that_is_unsound_as_a_whole_is_refused(content, cause):
    with pytest.raises(Refusal, match=cause):
        read(content)
