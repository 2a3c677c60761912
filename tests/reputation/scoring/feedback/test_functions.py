import itertools
import random

import pytest

from reputation.scoring.feedback.definitions import BUILT_IN, parse
from reputation.scoring.feedback.functions import Record, ScoringFunction

EXAMPLE = [
    Record("M", 1, {"amount": 10}, ["J", "K", "L", "M"]),
    Record("N", -1, {"amount": 20}),
    Record("P", 0.5, {}, ["M", "P"]),
]
EBAY, PEERTRUST, EWMA = (parse(BUILT_IN[name]) for name in ("ebay", "peertrust", "ewma"))


def history(*feedback):
    return [Record("shop", value) for value in feedback]


def test_summing_where_the_path_holds_m_is_granted_at_one():
    function = parse({"filter": [{"field": "path", "op": "contains", "value": "M"}]})
    assert function.assess(EXAMPLE, 1)[:3] == (1.5, True, 2)


def test_weighting_by_amount_is_denied_at_zero():
    assert parse({"weight": "amount"}).assess(EXAMPLE, 0)[:2] == (-10, False)


def test_the_ewma_follows_the_worked_example():
    records = history(1, -1, -1, -1, 1)
    scores = [EWMA.assess(records[:count], 0).score for count in range(1, 6)]
    assert scores == pytest.approx([0.05, -0.0025, -0.05238, -0.28928, -0.22482], abs=1e-5)


def test_peertrust_multiplies_feedback_by_credibility_and_amount():
    records = [EXAMPLE[0], EXAMPLE[1]._replace(credibility=0.25), EXAMPLE[2]]
    assert PEERTRUST.assess(records, 0).score == 10 - 0.25 * 20 + 0.5
    assert EBAY.assess(records, 0).score == 0.5


def test_a_mean_is_weighted_and_a_limit_caps_each_weight():
    function = parse({"aggregate": "mean", "weight": "amount", "weight_limit": 15})
    assert function.assess(EXAMPLE, 0).score == pytest.approx((10 - 15) / 25)


def test_a_negative_amount_does_not_turn_a_complaint_into_praise():
    assert PEERTRUST.assess([Record("N", -1, {"amount": -50})], 0).score == 0


def test_ten_tenths_reach_a_threshold_of_one():
    assert EBAY.assess(history(*[0.1] * 10), 1).granted


@pytest.mark.parametrize(
    ("field", "op", "value", "records"),
    [
        ("service", "ne", "M", 2),
        ("source", "eq", "job", 0),
        ("feedback", "gte", 0.5, 2),
        ("path", "lacks", "M", 1),
        ("attributes.amount", "gt", 10, 1),
        ("attributes.amount", "ne", 10, 1),
        ("attributes.amount", "eq", "10", 0),
    ],
)
def test_a_condition_keeps_only_the_records_that_meet_it(field, op, value, records):
    function = parse({"filter": [{"field": field, "op": op, "value": value}]})
    assert function.assess(EXAMPLE, 0).records == records


def test_a_sum_of_a_hundred_either_way_outlasts_as_many_records():
    assert EBAY.assess(history(*[1] * 100), 0).margin == 100
    assert EBAY.assess(history(*[-1] * 100), 0).margin == 99


def test_an_unlimited_weight_leaves_no_margin():
    assert PEERTRUST.assess(history(*[1] * 100), 0).margin == 0


@pytest.mark.parametrize(
    "definition",
    [
        *BUILT_IN.values(),
        {"aggregate": "ewma", "minimum": 0.5},
        {"aggregate": "mean"},
        {"aggregate": "mean", "weight": "amount", "weight_limit": 2},
        {"weight": "amount", "weight_limit": 2},
    ],
)
def test_no_records_within_the_margin_change_the_outcome(definition):
    function, rng = parse(definition), random.Random(1)
    choices = [Record("shop", value, {"amount": 9}) for value in (-1, -0.001, 0.499, 1)]
    for _ in range(40):
        past = rng.choices(choices, [rng.random() ** 3 for _ in choices], k=rng.randrange(12))
        threshold = rng.uniform(-0.7, 0.4)
        before = function.assess(past, threshold)
        futures = itertools.product(choices, repeat=min(before.margin, 2))
        for future in [*futures, *([record] * min(before.margin, 50) for record in choices)]:
            assert function.assess([*past, *future], threshold).granted == before.granted


def test_an_ewma_has_no_margin_because_one_record_dated_back_can_turn_it():
    ewma, bad, good = ScoringFunction("ewma"), Record("shop", -1), Record("shop", 1)
    before, after = (ewma.assess(records, -0.4) for records in ([bad] * 5, [bad, bad, good, bad, bad, bad]))
    assert (before.granted, after.granted, before.margin) == (False, True, 0)
