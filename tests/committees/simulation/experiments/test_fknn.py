import pytest

from committees.simulation.experiments.kit.studies import Setup, run_experiment


@pytest.fixture(scope="module")
def studies():
    return {study.name: study for study in run_experiment("fknn", Setup(quick=True))}


def test_learning_representatives_meet_their_aim_with_100_jobs_a_member(studies):
    pe, ne, undecided = (
        studies["ci-by-design"].value("100 jobs each", "shares", name) for name in ("pe", "ne", "undecided")
    )
    assert max(pe, ne) <= 0.05
    assert undecided <= 0.5


@pytest.mark.parametrize("series", ["ebay", "fknn, true labels"])
def test_errors_fall_as_ratings_accumulate(studies, series):
    study = studies["auction-by-time"]
    assert study.value(series, 2, "pe") < study.value(series, 0.25, "pe")


def test_fuzzy_knn_wrongs_fewer_honest_sellers_than_ebays_sum_on_short_histories(studies):
    study = studies["auction-by-cheats"]
    assert study.value("fknn, true labels", 30, "ne") < study.value("ebay", 30, "ne")
