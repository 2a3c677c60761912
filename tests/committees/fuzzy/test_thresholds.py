import numpy as np
import pytest

from committees.fuzzy.thresholds import DEFAULT_STANCES, Stance, judge, memberships
from reputation.scoring.evidence import Scores
from vomes.errors import Refusal

PAPER = DEFAULT_STANCES["classic"]


def seen_as(global_value, local_values):
    local = np.array([local_values])
    nothing = np.zeros_like(local)
    return Scores(np.array([50]), np.array([global_value]), np.zeros(1), local, nothing, nothing, nothing > 0)


def test_the_worked_example_gives_its_combined_reputations_and_rows():
    combined, rows = judge(seen_as(0.8, [0.9, 0.5477, 0.3]), [PAPER] * 3)
    assert combined[0] == pytest.approx([0.84, 0.6991, 0.60], abs=1e-4)
    assert rows[0] == pytest.approx(np.array([(1, 0, 0), (0.3635, 0.6365, 0), (0, 0, 1)]), abs=1e-4)


def test_each_representative_judges_by_their_own_stance():
    _, rows = judge(seen_as(0.8, [0.2, 0.2]), [Stance(0, 0.6, 0.67, 0.75), Stance(1, 0.1, 0.2, 0.3)])
    assert rows[0].tolist() == [[1, 0, 0], [0, 1, 0]]


def test_the_indeterminate_degree_is_the_papers_triangle():
    values = np.linspace(0, 1, 201)
    assert memberships(values, PAPER)[:, 1] == pytest.approx(np.interp(values, [0.6, 0.67, 0.75], [0, 1, 0]))


def test_doubt_moves_degrees_to_indeterminate():
    degrees = memberships([0.8, 0.8, 0.5], PAPER, margin=[0.09, 0.3, 0.3])
    assert degrees == pytest.approx(np.array([(0.5, 0.5, 0), (0, 1, 0), (0, 1, 0)]))


def test_a_missing_reputation_is_never_read_as_reliable():
    assert np.isnan(memberships(np.nan, PAPER)).all()


@pytest.mark.parametrize(
    ("numbers", "cause"),
    [
        ((0.4, 0.67, 0.6, 0.75), "Unr .* below Ind"),
        ((0.4, 0.6, 0.75, 0.75), "Ind .* below Rel"),
        ((np.nan, 0.6, 0.67, 0.75), "α must be a number"),
        ((0.4, 0.6, 0.67, 75), "Rel must be a number"),
    ],
)
def test_an_impossible_stance_is_refused_with_its_cause(numbers, cause):
    with pytest.raises(Refusal, match=cause):
        Stance(*numbers)
