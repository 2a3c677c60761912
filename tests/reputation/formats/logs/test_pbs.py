import pytest

from reputation.formats.outcomes import Job, Skip
from reputation.scoring.evidence import FAILED, IN_TIME, LATE
from tests.job_files import NOON, read

JOB = Job("pbs.example", "5", NOON, "ann@pbs.example", "pbs.example", 172800, 90000, IN_TIME)


def ended(status=0, used="25:00:00", job="5"):
    return (
        f'03/14/2025 12:00:00;E;{job}.pbs.example;user=ann account="a user=bob; b" '
        "Resource_List.nodes=2:ppn=8 "
        f"Resource_List.walltime=48:00:00 end={NOON} Exit_status={status} resources_used.walltime={used}\n"
    )


def deleted(day="03/14/2025"):
    return f"{day} 11:59:00;D;5.pbs.example;requestor=ann@login\n"


@pytest.mark.parametrize(
    ("status", "expected"),
    [
        (0, JOB),
        (271, JOB._replace(quality=FAILED)),
        (-3, JOB._replace(quality=FAILED, provider_fault=True)),
    ],
)
def test_the_exit_status_says_who_failed(status, expected):
    assert read("03/14/2025 10:00:00;Q;5.pbs.example;queue=a\n" + ended(status)) == [expected]


def test_an_account_without_quotes_cannot_change_the_user_or_the_outcome():
    assert read(ended().replace('"a user=bob; b"', "a user=bob Exit_status=1")) == [JOB]


USERS, SITES = JOB._replace(quality=FAILED), JOB._replace(quality=FAILED, provider_fault=True)


@pytest.mark.parametrize(
    ("status", "in_pbs_pro", "in_torque"),
    [
        (-10, SITES, USERS),
        (-11, Skip.UNFINISHED, JOB._replace(quality=LATE)),
        (-12, Skip.UNFINISHED, USERS),
        (-13, USERS, SITES),
        (-14, SITES, SITES),
        (-20, SITES, USERS),
        (-27, USERS, USERS),
        (-29, JOB._replace(quality=LATE), USERS),
    ],
)
def test_each_product_has_its_own_negative_statuses(status, in_pbs_pro, in_torque):
    assert read(ended(status).replace("\n", " run_count=1\n") + ended(status)) == [in_pbs_pro, in_torque]


def test_an_overrun_is_told_by_the_walltimes():
    assert read(deleted() + ended(-11, "48:00:09"))[0].quality == LATE


def test_a_deleted_job_was_cancelled_whichever_record_comes_first():
    assert read(deleted() + ended(271)) == read(ended(271) + deleted()) == [Skip.CANCELLED]


def test_an_old_deletion_does_not_cancel_a_job_that_reuses_the_number():
    assert read(deleted("01/02/2025") + ended()) == [JOB]


def test_an_array_counts_by_its_jobs():
    assert read(ended(job="5[1]") + ended(job="5[]")) == [JOB._replace(job_id="5[1]"), Skip.STEP]


@pytest.mark.parametrize("lost", [2, 4, 40, 170])
def test_a_record_cut_off_by_the_end_of_the_file_is_a_bad_row(lost):
    assert "truncated" in read(ended() + ended()[:-lost])[1].cause
