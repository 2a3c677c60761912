import pytest

from reputation.records.imports import store_jobs
from reputation.stored.tallies import JOBS_TALLIED, Tally, count_setbacks, recent_work
from tests.job_files import NOON, read, row, table
from vomes.members.actors import COMMAND_LINE
from vomes.members.models import Member


@pytest.fixture
def ids(db):
    content = table(
        row(1),
        row(2, outcome="timeout"),
        row(3, outcome="node_fail"),
        row(4, provider="ann", outcome="failed"),
        row(5, user="bob", provider="ann", finished=NOON + 9),
    )
    store_jobs(COMMAND_LINE, read(content), name="test")
    return dict(Member.objects.values_list("name", "pk"))


def test_a_failed_machine_is_no_setback_for_the_user_and_a_job_with_oneself_is_one(ids):
    assert count_setbacks(ids.values()) == {ids["ann"]: 2, ids["north"]: 2, ids["bob"]: 0}


def test_partners_past_the_busiest_share_a_row(ids):
    assert recent_work(ids["ann"], rows=1).partners == [Tally("north", 1, 1, 0), Tally("2 others", 1, 0, 1)]


def test_the_latest_job_may_be_one_provided(ids):
    [job] = recent_work(ids["ann"], rows=1).latest
    assert (job.finished, job.partner, job.outcome) == (NOON + 9, "bob", "in time")


def test_a_made_up_handle_gives_way_to_the_name_that_it_spells(ids):
    Member.objects.filter(name="bob").update(name="bob-ray-0a1b2c", full_name="Bob Ray")
    Member.objects.filter(name="north").update(full_name="From another VO's list")
    assert {each.partner for each in recent_work(ids["ann"]).partners} == {"ann", "north", "Bob Ray"}


def test_only_the_latest_jobs_are_tallied(ids):
    later = (row(number, provider="south", finished=NOON + number) for number in range(10, 10 + JOBS_TALLIED))
    store_jobs(COMMAND_LINE, read(table(*later)), name="later")
    assert recent_work(ids["ann"]).partners == [Tally("south", JOBS_TALLIED, 0, 0)]
