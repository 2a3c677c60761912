import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reputation.scoring import classic
from tests.reputation.scoring.jobs import by_the_paper, jobs_of

WORKED = [(0, 1, 10, 2, 1), (0, 1, 20, 4, 0), (0, 1, 30, 1, -1), (0, 1, 40, 8, 1)]
EVERYONE = np.arange(4)

member = st.integers(0, 3)
job = st.tuples(member, member, st.integers(0, 6), st.integers(1, 9), st.integers(-1, 1), st.booleans())


def test_the_worked_example_gives_its_reputation_and_its_signed_ratio():
    folds = classic.fold_members(classic.sides_of(jobs_of(WORKED)), 0.99)
    assert folds.ratio(classic.PAPER) == pytest.approx([11.832386 / 24.456958] * 2)
    assert folds.reputation(classic.PAPER) == pytest.approx([0.695561] * 2, abs=1e-6)


def test_a_member_with_no_jobs_has_the_starting_value():
    scores = classic.score(jobs_of([]), EVERYONE, EVERYONE)
    assert scores.global_value == pytest.approx(0.547723, abs=1e-6)
    assert scores.local_value == pytest.approx(0.547723, abs=1e-6)


def test_a_negative_ratio_is_a_reputation_of_zero():
    assert classic.score(jobs_of([(0, 1, 5, 10, -1)]), EVERYONE, EVERYONE).global_value[0] == 0


def test_a_machine_failure_counts_against_the_provider_alone():
    scores = classic.score(jobs_of([(0, 1, 5, 10, -1, True)]), EVERYONE[:2], EVERYONE[:2])
    assert scores.interactions.tolist() == [0, 1]
    assert scores.shared.tolist() == [[0, 0], [1, 0]]


def test_the_trajectory_passes_through_each_step_of_the_recurrence():
    path = classic.trajectory(np.array([2.0, 4, 1, 8]), np.array([1, 0, -1, 1]))
    assert path == pytest.approx([by_the_paper(WORKED[:count], 0) for count in (1, 2, 3, 4)])


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(job, max_size=25))
def test_any_jobs_in_any_order_fold_as_the_recurrence_does(rows):
    scores = classic.score(jobs_of(rows), EVERYONE, EVERYONE)
    assert scores.global_value == pytest.approx([by_the_paper(rows, one) for one in EVERYONE], abs=1e-7)
    expected = [[by_the_paper(rows, one, other) for other in EVERYONE] for one in EVERYONE]
    assert scores.local_value == pytest.approx(np.array(expected), abs=1e-7)
