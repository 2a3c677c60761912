"""Checks on the values that services send, shared by reports and by function definitions."""

import re

from reputation.scoring.feedback.functions import Scalar
from vomes.errors import Refusal

LARGEST_NUMBER = 1e15
LONGEST_TEXT = 200
# Control characters and lone surrogates: JSON can carry them, but a database cannot store them all.
UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff]")


def number(value: object, field: str, low: float = -LARGEST_NUMBER, high: float = LARGEST_NUMBER) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise Refusal(f"{field} must be a number from {low:g} to {high:g}.", field=field)
    return float(value)


def text(value: object, field: str) -> str:
    if not isinstance(value, str) or not 0 < len(value) <= LONGEST_TEXT or UNPRINTABLE.search(value):
        raise Refusal(f"{field} must be text of 1 to {LONGEST_TEXT} printable characters.", field=field)
    return value


def scalar(value: object, field: str) -> Scalar:
    if isinstance(value, bool):
        return value
    if isinstance(value, int | float):
        return number(value, field)
    if isinstance(value, str):
        return value and text(value, field)
    raise Refusal(f"{field} must be text, a number, true or false.", field=field)
