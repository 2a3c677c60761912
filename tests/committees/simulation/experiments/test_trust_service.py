import pytest

from committees.simulation.experiments.kit.studies import Setup, run_experiment


@pytest.fixture(scope="module")
def studies():
    return {study.name: study for study in run_experiment("trust-service", Setup(quick=True))}


@pytest.mark.slow
def test_the_ewma_rejects_more_borderline_clients_than_the_sum(studies):
    rejected = studies["rejections"].value
    assert rejected("ebay", 0.05, "rejected") < rejected("ebay", 0.45, "rejected")
    assert rejected("ebay", 0.45, "rejected") < rejected("ewma", 0.45, "rejected")


@pytest.mark.parametrize("function", ["ebay", "peertrust", "ewma"])
def test_frequent_histograms_make_under_three_percent_of_mistakes(studies, function):
    value = studies["caching"].value
    assert value(function, 20, "false_grants") + value(function, 20, "false_denials") < 0.03
    assert value(function, 20, "false_grants") < value(function, 500, "false_grants")


@pytest.mark.parametrize("function", ["ebay", "peertrust"])
def test_a_function_with_a_margin_saves_most_calls(studies, function):
    assert studies["caching"].value(function, 20, "calls_saved") > 0.5
