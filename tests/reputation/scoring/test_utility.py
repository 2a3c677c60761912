import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from reputation.scoring import broker
from reputation.scoring.utility import UtilityScore, discounted, roll_up, service_utility


def test_the_worked_example():
    assert discounted([1, 0.5, 0.9], [0, 10, 20], 10) == pytest.approx((0.811112, 0.152276, 3), abs=1e-6)


@pytest.mark.parametrize(("measured", "utility"), [(0, 0), (85, 0.85), (100, 1), (105, 1)])
def test_a_service_earns_the_share_of_its_sla_that_it_delivers(measured, utility):
    assert service_utility(measured, 100) == utility


def test_events_ages_apart_leave_the_newest_standing():
    assert discounted([1, 0.25], [0, 1e9], 1) == (0.25, 0, 2)


@given(st.lists(st.tuples(st.floats(0, 1), st.integers(0, 100)), min_size=1), st.integers(100, 500))
def test_reputation_is_the_papers_weighted_mean_whenever_it_is_asked(events, now):
    weights = [math.exp(-(now - time) / 30) for _, time in events]
    expected = sum(weight * utility for weight, (utility, _) in zip(weights, events, strict=True)) / sum(
        weights
    )
    assert discounted(*zip(*events, strict=True), 30).reputation == pytest.approx(expected)


def test_a_busy_consumer_counts_no_more_than_a_quiet_one():
    views = {("site", "busy"): UtilityScore(1, 0, 900), ("site", "quiet"): UtilityScore(0.5, 0.2, 1)}
    assert roll_up(views, lambda key: key[:1]) == {("site",): (0.75, 0.1, 901)}


@pytest.mark.parametrize(
    ("reputations", "shares"),
    [
        ([1, 0.6, 0.4], [0.5, 0.3, 0.2]),
        ([0.9, math.nan, 0.3], [1 / 2, 1 / 3, 1 / 6]),
        ([math.nan, math.nan], [0.5, 0.5]),
        ([0, 0], [0.5, 0.5]),
        ([], []),
    ],
)
def test_work_is_shared_in_proportion_and_newcomers_count_as_average(reputations, shares):
    assert broker.shares(reputations).tolist() == pytest.approx(shares)


def test_newcomers_queue_between_good_and_bad_users():
    assert broker.order([0.2, math.nan, 1, 1]).tolist() == [2, 3, 1, 0]


@given(st.lists(st.floats(0, 1), min_size=1, max_size=20), st.integers(0, 10**6))
def test_every_job_is_allotted_within_one_of_the_exact_share(reputations, jobs):
    shares = broker.shares(reputations)
    allotted = broker.allot(shares, jobs)
    assert allotted.sum() == jobs
    assert abs(allotted - shares * jobs).max() < 1
