import pytest

from committees.simulation.experiments.kit.studies import Setup, run_experiment


@pytest.fixture(scope="module")
def studies():
    return {study.name: study for study in run_experiment("incremental", Setup(quick=True))}


@pytest.mark.slow
def test_only_the_amended_rules_notice_a_turn(studies):
    value = studies["good-to-bad"].value
    assert value("vomes", "mamdani-discrete", "trust_noticed") == 1
    assert value("vomes", "mamdani-discrete-original-rules", "trust_noticed") == 0


def test_beta_reputation_is_slower_than_discrete_as_in_table_2(studies):
    value = studies["bad-from-the-start"].value
    assert value("vomes", "linear-beta", "reputation_jobs") > value(
        "vomes", "linear-discrete", "reputation_jobs"
    )


@pytest.mark.parametrize(("method", "paper"), [("linear-beta", 9.10), ("mamdani-beta", 8.25)])
def test_forgetting_little_is_many_times_slower_as_in_table_5(studies, method, paper):
    value = studies["by-forgetting"].value
    assert value(method, 0.4, "trust_jobs") == pytest.approx(paper, rel=0.5)
    assert value(method, 0.99, "trust_jobs") > 5 * paper


def test_the_judge_declines_no_honest_applicant(studies):
    assert studies["as-judge"].value("vomes", "linear-discrete", "ne") == 0
