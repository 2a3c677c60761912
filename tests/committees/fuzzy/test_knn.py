import math

import numpy as np
import pytest

from committees.fuzzy.knn import REACH, Classifier, shares
from vomes.errors import Refusal

RELIABLE, INDETERMINATE, UNRELIABLE = np.eye(3)
POINTS = np.array([(10, 0, 0), (8, 1, 3), (2, 2, 6), (0, 0, 20)], dtype=float)
DEGREES = np.array([RELIABLE, INDETERMINATE, UNRELIABLE, UNRELIABLE])
APPLICANT = np.array([(9.0, 0, 1)])


def test_the_worked_example_gives_its_degrees():
    assert Classifier(POINTS, DEGREES).classify(APPLICANT)[0] == pytest.approx(
        (0.7358, 0.2453, 0.0189), abs=1e-4
    )


def test_the_explanation_lists_the_three_nearest_rows_with_their_weights():
    (near,) = Classifier(POINTS, DEGREES).explain(APPLICANT)
    assert near.rows.tolist() == [0, 1, 2]
    assert near.distances**2 == pytest.approx((2, 6, 78))
    assert near.weights == pytest.approx((39 / 53, 13 / 53, 1 / 53))


def test_rows_at_distance_zero_share_all_the_weight_even_beyond_k():
    points = np.array([(9.0, 0, 1)] * 4 + [(9, 0, 2)])
    degrees = np.array([RELIABLE, RELIABLE, RELIABLE, UNRELIABLE, INDETERMINATE])
    assert Classifier(points, degrees).classify(APPLICANT)[0] == pytest.approx((0.75, 0, 0.25))


def test_an_empty_table_abstains():
    empty = Classifier(np.empty((0, 3)), np.empty((0, 3)))
    assert np.isnan(empty.classify(APPLICANT)).all()
    assert next(empty.explain(APPLICANT)).rows.size == 0


def test_a_table_of_good_members_does_not_vouch_for_a_bad_record_or_for_no_record():
    table = Classifier(shares([(98, 1, 1), (95, 2, 3)]), np.array([RELIABLE, RELIABLE]), reach=REACH)
    good, bad, new = table.classify(shares([(9, 0, 1), (5, 0, 5), (0, 0, 0)]))
    assert good == pytest.approx(RELIABLE)
    assert np.isnan([bad, new]).all()


def test_a_fuzzifier_near_one_hears_only_the_nearest_row_without_overflow():
    table = Classifier(POINTS / 1000, DEGREES, fuzzifier=1.0001)
    assert table.classify(APPLICANT / 1000)[0] == pytest.approx(RELIABLE)


@pytest.mark.parametrize("seed", range(10))
def test_degrees_match_the_formula_written_out_in_any_table_order(seed):
    rng = np.random.default_rng(seed)
    points, degrees = rng.random((12, 3)), rng.dirichlet(np.ones(3), 12)
    k, b, applicant = int(rng.integers(1, 15)), rng.uniform(1.2, 5), rng.random(3)
    nearest = sorted(range(12), key=lambda row: math.dist(points[row], applicant))[:k]
    weights = [1 / math.dist(points[row], applicant) ** (2 / (b - 1)) for row in nearest]
    order = rng.permutation(12)
    found = Classifier(points[order], degrees[order], k, b).classify(applicant[None])[0]
    assert found == pytest.approx(np.average(degrees[nearest], axis=0, weights=weights))


@pytest.mark.parametrize("count", [0, 2500])
def test_every_point_gets_one_row_of_degrees(count):
    assert Classifier(POINTS, DEGREES).classify(np.ones((count, 3))).shape == (count, 3)


@pytest.mark.parametrize(
    ("field", "value"), [("neighbours", 0), ("neighbours", 26), ("fuzzifier", 1), ("fuzzifier", math.nan)]
)
def test_a_k_or_b_out_of_range_is_refused(field, value):
    with pytest.raises(Refusal) as refusal:
        Classifier(POINTS, DEGREES, **{field: value})
    assert refusal.value.field == field
