import numpy as np
import pytest

from committees.fuzzy.aggregation import combine, decide
from vomes.errors import Refusal

ROWS = np.array([[(1, 0, 0), (0.3635, 0.6365, 0), (0, 0, 1)]])


@pytest.mark.parametrize(
    ("weights", "operator", "degrees", "verdict"),
    [
        ((1, 0.6, 0.3), "max-min", (0.5263, 0.3158, 0.1579), "reliable"),
        ((1, 1, 1), "max-min", (0.3793, 0.2414, 0.3793), "undecided"),
        ((1, 0.6, 0.3), "mean", (0.6411, 0.2010, 0.1579), "reliable"),
    ],
)
def test_the_worked_examples_give_their_verdicts(weights, operator, degrees, verdict):
    combined = combine(ROWS, weights, operator)
    assert combined[0] == pytest.approx(degrees, abs=1e-4)
    assert decide(combined, 0.5).tolist() == [verdict]


def test_max_min_follows_its_definition_whether_or_not_representatives_agree():
    rng = np.random.default_rng(1)
    rows, weights = rng.dirichlet([1, 1, 1], (40, 5)), rng.uniform(0.1, 0.7, 5)
    rows[:20] = rows[:20, :1]
    expected = np.minimum(rows, weights[:, None]).max(axis=1)
    assert combine(rows, weights) == pytest.approx(expected / expected.sum(axis=1, keepdims=True))


@pytest.mark.parametrize("operator", ["max-min", "mean"])
def test_abstentions_are_left_out_and_an_empty_committee_is_indeterminate(operator):
    rows = np.array([[(np.nan,) * 3, (0, 0.2, 0.8)], [(np.nan,) * 3] * 2])
    assert combine(rows, [1, 1], operator) == pytest.approx(np.array([(0, 0.2, 0.8), (0, 1, 0)]))
    assert combine(np.empty((1, 0, 3)), [], operator).tolist() == [[0, 1, 0]]


def test_a_degree_must_be_the_largest_and_strictly_above_the_threshold():
    degrees = np.array([(0.5, 0.3, 0.2), (0.4, 0.2, 0.4), (0.35, 0.6, 0.05), (0.1, 0.3, 0.6)])
    assert decide(degrees, 0.5).tolist() == ["undecided", "undecided", "undecided", "unreliable"]
    assert decide(degrees, 0.3).tolist() == ["reliable", "undecided", "undecided", "unreliable"]


@pytest.mark.parametrize("weight", [0, 1.5, np.nan])
def test_a_weight_out_of_range_is_refused(weight):
    with pytest.raises(Refusal, match="weight"):
        combine(ROWS, [1, 1, weight])


def test_a_tie_stays_one_when_its_degrees_have_been_stored_with_seven_digits():
    for share in np.linspace(0.41, 0.59, 19):
        rows = np.array([[[0, 0, 1], [share, 1 - share, 0]]], dtype=np.float32).astype(np.float64)
        assert decide(combine(rows, [1, 0.6])).tolist() == ["undecided"]
