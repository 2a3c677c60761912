import time

import pytest

from reputation.formats.outcomes import EndState, Skip, classify
from reputation.formats.problems import BadValue
from reputation.scoring.evidence import FAILED, IN_TIME, LATE

PARTIES = ("north", "ann", "north", "")


def settled(status, actual=50, requested=100, finished=1e9, parties=PARTIES):
    return classify(parties, "1", finished, requested, actual, status)


@pytest.mark.parametrize(
    ("status", "actual", "quality"),
    [
        (EndState.COMPLETED, 100, IN_TIME),
        (EndState.COMPLETED, 100.4, LATE),
        (EndState.FAILED, 101, LATE),
        (EndState.CANCELLED, 101, LATE),
        (EndState.TIMEOUT, 50, LATE),
        (EndState.FAILED, 50, FAILED),
        (EndState.COMPLETED, 0, IN_TIME),
    ],
)
def test_an_overrun_is_late_whatever_its_status(status, actual, quality):
    job = settled(status, actual)
    assert (job.quality, job.provider_fault) == (quality, False)


def test_a_failed_machine_counts_against_the_provider_even_after_an_overrun():
    job = settled(EndState.MACHINE_FAILED, actual=500)
    assert (job.quality, job.provider_fault) == (FAILED, True)


def test_each_row_that_does_not_count_has_its_reason():
    assert settled(EndState.UNFINISHED, actual=500) is Skip.UNFINISHED
    assert settled(EndState.COMPLETED, finished=None) is Skip.UNFINISHED
    assert settled(EndState.MACHINE_FAILED, parties=None) is Skip.NO_USER
    assert settled(EndState.TIMEOUT, actual=None) is Skip.NO_RUN_TIME
    assert settled(None, actual=500) is Skip.NO_OUTCOME
    assert settled(EndState.CANCELLED) is Skip.CANCELLED


@pytest.mark.parametrize(("actual", "assumed"), [(5, 60), (7200, 7200)])
def test_without_a_request_the_run_time_stands_in_but_at_least_a_minute(actual, assumed):
    job = settled(EndState.COMPLETED, actual, requested=None)
    assert (job.requested, job.quality) == (assumed, IN_TIME)


def test_a_job_may_finish_up_to_a_day_in_the_future():
    assert settled(EndState.COMPLETED, finished=time.time() + 23 * 3600).quality == IN_TIME
    with pytest.raises(BadValue, match="future"):
        settled(EndState.COMPLETED, finished=time.time() + 25 * 3600)
