import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from reputation.scoring.feedback.definitions import parse
from reputation.scoring.feedback.functions import Record
from vomes.errors import Refusal

ON_PATH = {"field": "path", "op": "contains", "value": "M"}


@pytest.mark.parametrize(
    ("definition", "cause"),
    [
        ("lambda records: 1", "must be an object"),
        ({"code": "1 + 1"}, "no part called 'code'"),
        ({"aggregate": "median"}, "aggregate must be one of"),
        ({"filter": [ON_PATH] * 21}, "at most 20 conditions"),
        ({"filter": [{**ON_PATH, "field": "credibility"}]}, r"filter\[0\].field"),
        ({"filter": [ON_PATH, {**ON_PATH, "op": "gt"}]}, r"filter\[1\].op"),
        ({"filter": [{**ON_PATH, "value": "M" * 201}]}, r"filter\[0\].value"),
        ({"filter": [{"field": "source", "op": "eq", "value": "jobs"}]}, "one of report, job"),
        ({"weight": "amount", "weight_limit": 0}, "weight_limit must be a number"),
        ({"weight": "amount", "weight_default": math.nan}, "weight_default must be a number"),
        ({"weight_limit": 5}, "needs a weight"),
        ({"aggregate": "ewma", "weight": "amount"}, "neither weight nor credibility"),
        ({"minimum": 0}, "only to ewma"),
        ({"credibility": "yes"}, "true or false"),
    ],
)
def test_a_bad_definition_is_refused_with_its_cause(definition, cause):
    with pytest.raises(Refusal, match=cause) as refusal:
        parse(definition)
    assert refusal.value.field == "function"


WORDS = st.sampled_from(["sum", "mean", "ewma", "path", "feedback", "attributes.a", "a", "eq", "lt", "lacks"])
VALUES = WORDS | st.none() | st.booleans() | st.floats() | st.integers() | st.lists(WORDS, max_size=1)
CONDITIONS = st.lists(st.fixed_dictionaries({"field": WORDS, "op": WORDS, "value": VALUES}), max_size=2)
PARTS = dict.fromkeys(["aggregate", "weight", "weight_limit", "weight_default", "minimum"], VALUES)


@settings(derandomize=True, deadline=None, max_examples=200)
@given(st.fixed_dictionaries({}, optional={**PARTS, "filter": CONDITIONS}))
def test_any_definition_is_refused_or_gives_a_finite_score(definition):
    try:
        function = parse(definition)
    except Refusal:
        return
    records = [Record("shop", -1, {"a": value}) for value in (1e15, "text", True)]
    assert math.isfinite(function.assess(records, 0).score)
