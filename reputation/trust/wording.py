"""A scoring function in plain words."""

from reputation.scoring.feedback.functions import ATTRIBUTE_PREFIX, Condition, ScoringFunction

AGGREGATES = {
    "sum": "The sum of feedback",
    "mean": "The mean of feedback",
    "ewma": "A moving average that falls fast after three values in a row under {minimum:g}",
}
VERBS = {
    "eq": "is",
    "ne": "is not",
    "lt": "is under",
    "lte": "is at most",
    "gt": "is over",
    "gte": "is at least",
    "contains": "holds",
    "lacks": "does not hold",
}


def describe(function: ScoringFunction) -> str:
    parts = [AGGREGATES[function.aggregate].format(minimum=function.minimum)]
    if function.filter:
        parts.append("where " + " and ".join(map(_condition, function.filter)))
    weights = ["the service's credibility"] if function.credibility else []
    if function.weight:
        limit = f" up to {function.weight_limit:g}" if function.weight_limit else ""
        weights.append(f"“{function.weight}”{limit} ({function.weight_default:g} where it is missing)")
    if weights:
        parts.append("weighted by " + " and ".join(weights))
    return ", ".join(parts) + "."


def _condition(condition: Condition) -> str:
    value = f"{condition.value:g}" if isinstance(condition.value, float) else f"“{condition.value}”"
    return f"{condition.field.removeprefix(ATTRIBUTE_PREFIX)} {VERBS[condition.op]} {value}"
