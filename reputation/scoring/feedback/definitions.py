"""Scoring functions as JSON data: the built-in ones, and the checks that every definition must pass."""

from collections.abc import Collection, Mapping
from dataclasses import fields

from reputation.scoring.feedback import values
from reputation.scoring.feedback.functions import ATTRIBUTE_PREFIX, ORDERINGS, Condition, ScoringFunction
from vomes.errors import Refusal

Definition = Mapping[str, object]

BUILT_IN: dict[str, Definition] = {
    "ebay": {"aggregate": "sum"},
    "peertrust": {"aggregate": "sum", "credibility": True, "weight": "amount", "weight_default": 1},
    "ewma": {"aggregate": "ewma", "minimum": 0},
}
AGGREGATES = ("sum", "mean", "ewma")
MOST_CONDITIONS = 20
LEAST_WEIGHT_LIMIT = 1e-6
EQUALITY = ("eq", "ne")
OPERATORS = {
    "service": EQUALITY,
    "source": EQUALITY,
    "feedback": (*EQUALITY, *ORDERINGS),
    "path": ("contains", "lacks"),
}


def parse(definition: object, field: str = "function") -> ScoringFunction:
    """Parse a definition. A refusal carries `field`, and names the part that is at fault."""
    try:
        return _function(_object(definition, "A function", [part.name for part in fields(ScoringFunction)]))
    except Refusal as refusal:
        raise Refusal(str(refusal), field=field) from None


def _function(given: Definition) -> ScoringFunction:
    weight, limit = given.get("weight"), given.get("weight_limit")
    credibility = given.get("credibility", False)
    if not isinstance(credibility, bool):
        raise Refusal("credibility must be true or false.")
    function = ScoringFunction(
        aggregate=_choice(given.get("aggregate", "sum"), "aggregate", AGGREGATES),
        filter=_conditions(given.get("filter", [])),
        weight=None if weight is None else values.text(weight, "weight"),
        weight_default=values.number(given.get("weight_default", 0), "weight_default", low=0),
        weight_limit=None if limit is None else values.number(limit, "weight_limit", LEAST_WEIGHT_LIMIT),
        credibility=credibility,
        minimum=values.number(given.get("minimum", 0), "minimum", -1, 1),
    )
    if function.aggregate == "ewma" and (weight is not None or credibility):
        raise Refusal("ewma counts every record alike, so it takes neither weight nor credibility.")
    if function.aggregate != "ewma" and "minimum" in given:
        raise Refusal("minimum applies only to ewma.")
    if weight is None and limit is not None:
        raise Refusal("weight_limit needs a weight to limit.")
    return function


def _conditions(given: object) -> tuple[Condition, ...]:
    if not isinstance(given, list) or len(given) > MOST_CONDITIONS:
        raise Refusal(f"filter must be a list of at most {MOST_CONDITIONS} conditions.")
    return tuple(_condition(item, f"filter[{index}]") for index, item in enumerate(given))


def _condition(item: object, where: str) -> Condition:
    given = _object(item, where, ("field", "op", "value"))
    field = values.text(given.get("field"), f"{where}.field")
    is_attribute = field.startswith(ATTRIBUTE_PREFIX) and field != ATTRIBUTE_PREFIX
    if not is_attribute and field not in OPERATORS:
        raise Refusal(f"{where}.field must be one of {', '.join(OPERATORS)} or {ATTRIBUTE_PREFIX}NAME.")
    op = _choice(given.get("op"), f"{where}.op", OPERATORS["feedback" if is_attribute else field])
    value, name = given.get("value"), f"{where}.value"
    if op in ORDERINGS or field == "feedback":
        return Condition(field, op, values.number(value, name))
    if field == "source":
        return Condition(field, op, _choice(value, name, ("report", "job")))
    return Condition(field, op, values.scalar(value, name) if is_attribute else values.text(value, name))


def _object(given: object, where: str, keys: Collection[str]) -> Definition:
    if not isinstance(given, Mapping):
        raise Refusal(f"{where} must be an object.")
    for key in given:
        if key not in keys:
            raise Refusal(f"{where} has no part called {key!a:.40}; its parts are {', '.join(keys)}.")
    return given


def _choice(value: object, where: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise Refusal(f"{where} must be one of {', '.join(choices)}.")
    return value
