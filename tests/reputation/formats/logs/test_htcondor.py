import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reputation.formats.outcomes import Job, Skip
from reputation.scoring.evidence import FAILED, IN_TIME, LATE
from tests.job_files import NOON, notes, read

JOB = Job("submit", "9.2", NOON, "ann@submit", "submit", 900, 900, IN_TIME)
AD = {
    "ClusterId": 9,
    "ProcId": 2,
    "GlobalJobId": "submit#9.2#1",
    "Owner": "ann",
    "JobStatus": 4,
    "ExitCode": 0,
    "ExitBySignal": False,
    "RemoteWallClockTime": 900.0,
    "CompletionDate": NOON,
}


def long(ad):
    return "".join(f"{name} = {json.dumps(value)}\n" for name, value in ad.items())


@pytest.mark.parametrize("spell", [long, lambda ad: json.dumps([ad])])
@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, JOB),
        ({"ExitCode": 1}, JOB._replace(quality=FAILED)),
        ({"ExitBySignal": True}, JOB._replace(quality=FAILED)),
        ({"JobStatus": 3}, Skip.CANCELLED),
        ({"JobStatus": 2}, Skip.UNFINISHED),
        (
            {"LastRemoteWallClockTime": 100, "AllowedJobDuration": 500},
            JOB._replace(actual=100, requested=500),
        ),
        (
            {
                "JobStatus": 3,
                "CompletionDate": 0,
                "EnteredCurrentStatus": NOON,
                "AllowedExecuteDuration": 800,
            },
            JOB._replace(requested=800, quality=LATE),
        ),
    ],
)
def test_an_ad_follows_the_outcome_rules_as_text_and_as_json(spell, changes, expected):
    assert read(spell(AD | changes)) == [expected]


def test_ads_are_parted_by_blank_or_starred_lines_and_the_last_value_stands():
    content = f"JobStatus = 1\n{long(AD)}*** Offset = 0\n{long(AD)}\n\n{long(AD)}"
    assert read(content) == [JOB] * 3


@pytest.mark.parametrize("lost", [2, 14, 40, 100])
def test_an_ad_cut_off_by_the_end_of_the_file_is_a_bad_row(lost):
    assert "truncated" in read(f"{long(AD)}\n{long(AD)[:-lost]}")[1].cause


@given(st.lists(st.permutations(list(AD)), min_size=2, max_size=4))
def test_per_job_files_joined_without_a_gap_are_parted_in_any_order_of_attributes(orders):
    ads = [AD | {"ProcId": n, "ExitCode": n % 2, "RemoteWallClockTime": 100 + n} for n in range(len(orders))]
    files = [long({name: ad[name] for name in order}) for ad, order in zip(ads, orders, strict=True)]
    assert read("".join(files)) == read("\n".join(files))
    assert "blank line" in notes("".join(files))[0]


def test_an_exit_code_that_may_have_gone_to_the_ad_before_fails_nobody():
    removed = {name: value for name, value in AD.items() if name != "ExitCode"} | {"JobStatus": 3}
    assert read(long(removed) + long({"ExitCode": 0} | AD | {"ProcId": 3})) == [
        Skip.CANCELLED,
        Skip.NO_OUTCOME,
    ]
