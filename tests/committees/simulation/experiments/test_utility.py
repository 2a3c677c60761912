import math

import pytest

from committees.simulation.experiments.kit.studies import Setup, run_experiment


@pytest.fixture(scope="module")
def studies():
    return {study.name: study for study in run_experiment("utility", Setup(quick=True))}


def test_a_steady_service_settles_at_its_mean_utility(studies):
    # The mean of min(1, x) for x uniform from 0.85 to 1.05.
    assert studies["recovery"].value("steady", 1000, "reputation") == pytest.approx(0.94375, abs=0.01)


def test_a_dip_of_one_memory_takes_its_share_of_the_reputation(studies):
    share = (1 - math.exp(-1)) / (1 - math.exp(-3))
    expected = share * 0.475 + (1 - share) * 0.94375
    assert studies["recovery"].value("dip", 300, "reputation") == pytest.approx(expected, abs=0.01)


def test_round_robin_waits_for_the_slowest_provider_and_the_broker_does_not(studies):
    slowest = 60 * math.log(0.8 / 0.6) / 0.2
    study = studies["by-quality"]
    assert study.value("round-robin", 0.7, "completion_time") == pytest.approx(slowest, rel=0.03)
    assert study.value("reputation", 0.7, "completion_time") < 0.8 * slowest
    assert study.value("reputation", 0.7, "welfare") > study.value("round-robin", 0.7, "welfare")


def test_ordering_users_puts_off_sabotage_without_removing_it(studies):
    value = studies["queue-order"].value
    assert value("users", 0.5, "useful_share") > value("first-come", 0.5, "useful_share") + 0.02
    assert value("users", 1.0, "useful_share") == pytest.approx(1 - 0.2 * 0.2, abs=0.01)
