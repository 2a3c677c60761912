import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from reputation.scoring.experience import agreement, direct_trust, job_experience
from reputation.scoring.incremental import COMBINATIONS, REPUTATIONS, Ledger, Model, first_hand
from reputation.scoring.mamdani import degrees, infer
from reputation.scoring.ratings import BetaTally, Rating, discrete_reputation
from vomes.errors import Refusal

MODELS = [Model(*choice) for choice in product(REPUTATIONS, COMBINATIONS)]
hundredths = st.integers(-80, 80).map(lambda number: number / 100)


def rounds(experience, count):
    return [(partner, experience) for _ in range(count) for partner in range(4)]


def test_experience_falls_as_requested_and_actual_time_part():
    assert agreement(100, [100, 95, 105, 110, 10_000]) == pytest.approx([1, 0, 0, -0.6, -1], abs=1e-6)


def test_a_jobs_outcome_picks_the_band_of_its_experience():
    felt = job_experience(100, [100, 95, 1, 100, 105, 100], [1, 1, 1, 0, 0, -1])
    assert felt == pytest.approx([1, 0.75, 0.5, 0, -0.5, -1], abs=0.002)


def test_a_job_that_requested_no_time_still_has_an_experience():
    assert 0.5 <= job_experience([0], [0], [1])[0] <= 1


def test_high_trust_comes_quickly_and_very_high_trust_slowly():
    assert direct_trust(0, 1) > 0.6
    assert 0 < direct_trust(0.8, 1) - 0.8 < 0.15
    assert direct_trust(-0.3, -0.5) == -direct_trust(0.3, 0.5)


def test_discrete_reputation_listens_more_to_a_trusted_rater():
    assert discrete_reputation([Rating(0.8, 0.5), Rating(-0.4, -0.5)]) == pytest.approx(0.5)


def test_beta_reputation_fades_earlier_rounds():
    tally = BetaTally().after([Rating(0.8)] * 3, 0.4).after([Rating(-0.8), Rating(0)], 0.4)
    assert tally == pytest.approx((1.7, 1.5))
    assert tally.reputation == pytest.approx(2 * 2.7 / 5.2 - 1)


@pytest.mark.parametrize(
    ("direct", "reputation", "original", "amended"),
    [
        pytest.param(0, 0.8, 0.4, 0.4, id="rule 1"),
        pytest.param(-0.4, 0.4, 0, 0, id="rule 2"),
        pytest.param(0.4, 0.8, 0.8, 0.4, id="rule 3"),
        pytest.param(0.8, 0.4, 0.8, 0.8, id="rule 4"),
        pytest.param(-0.4, -0.8, -0.8, -0.4, id="rule 5"),
        pytest.param(1, 1, 0.8, 0.8, id="rule 6"),
    ],
)
def test_the_papers_rules(direct, reputation, original, amended):
    assert infer(direct, reputation, amended=False) == pytest.approx(original)
    assert infer(direct, reputation) == pytest.approx(amended)


@given(hundredths, hundredths)
def test_inference_agrees_with_a_plain_integration(direct, reputation):
    table = [[-2, -2, -1, -1, 0], [-1, -1, -1, 0, 1], [-1, -1, 0, 1, 1], [-1, 0, 1, 1, 1], [0, 1, 1, 2, 2]]

    def degree(value, number):
        return np.clip((0.3 - abs(value - 0.4 * number)) / 0.2, 0, 1)

    axis = np.linspace(-1.1, 1.1, 4401)
    shape = np.zeros_like(axis)
    for own, heard in product(range(-2, 3), repeat=2):
        strength = min(degree(direct, own), degree(reputation, heard))
        shape = np.maximum(shape, np.minimum(strength, degree(axis, table[own + 2][heard + 2])))
    assert infer(direct, reputation) == pytest.approx(axis @ shape / shape.sum(), abs=1e-4)


def test_nan_is_never_read_as_full_trust():
    with pytest.raises(ValueError, match="NaN"):
        infer(math.nan, 0)


def test_two_jobs_worked_by_hand():
    first = math.tanh(0.7)
    second = (-first + first) / 2
    ledger = Ledger(Model(), [(1, 1.0), (2, -1.0)])
    assert ledger.ask(None, {}).trust == pytest.approx((first + second) / 2)
    assert ledger.ask(None, {1: 0.8, 2: -0.8}).trust == pytest.approx(0.9 * first + 0.1 * second)
    assert ledger.ask(1, {})[:3] == pytest.approx(((first + second) / 2, first, second))


def test_with_no_jobs_there_is_no_evidence():
    assert Ledger(Model()).ask(1, {})[:3] == (0, None, None)


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_every_model_follows_a_turn_from_good_to_bad(model):
    assert Ledger(model, rounds(1, 20)).ask(0, {}).trust > 0.5
    assert Ledger(model, rounds(1, 20) + rounds(-1, 20)).ask(0, {}).trust < -0.5


def test_the_original_rules_miss_that_turn():
    model = Model("discrete", "mamdani", amended_rules=False)
    assert Ledger(model, rounds(1, 20) + rounds(-1, 100)).ask(0, {}).trust == pytest.approx(0.8)


@given(st.sampled_from(MODELS), st.lists(st.tuples(st.integers(0, 5), st.floats(-1, 1))))
def test_trust_stays_within_its_limits(model, jobs):
    assert abs(Ledger(model, jobs).ask(0, first_hand(jobs)).trust) <= 0.8


@pytest.mark.parametrize(
    ("field", "value"),
    [("reputation", "vibes"), ("combination", ""), ("forgetting", 1.1), ("forgetting", math.nan)],
)
def test_a_bad_setting_is_refused_by_name(field, value):
    with pytest.raises(Refusal) as refusal:
        Model(**{field: value})
    assert refusal.value.field == field


@pytest.mark.parametrize(
    ("trust", "row"), [(0.8, (1, 0, 0)), (0.25, (0.75, 0.25, 0)), (0.1, (0, 1, 0)), (-0.6, (0, 0, 1))]
)
def test_trust_reads_as_reliable_indeterminate_and_unreliable(trust, row):
    assert degrees(trust) == pytest.approx(row)
