"""What a reader says of a row that it cannot read."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from vomes.errors import Refusal

Value = TypeVar("Value")


class BadValue(Refusal):
    """One value cannot be read. `field` names its column, where that is known."""


class BadRow(NamedTuple):
    place: str  # "line 7", "row 7" or "item 7"
    column: str
    cause: str
    text: str

    @classmethod
    def of(cls, problem: BadValue, place: str, text: str) -> "BadRow":
        return cls(place, problem.field or "", str(problem), printable(text[:1000]))

    def __str__(self) -> str:
        column = f", column {self.column}" if self.column else ""
        return f"{self.place}{column}: {self.cause}"


def printable(text: str) -> str:
    """Replace the characters that are unsafe for a terminal or a database."""
    return "".join(letter if letter.isprintable() or letter == "\t" else "\ufffd" for letter in text)


def quoted(value: str) -> str:
    return f"'{printable(value[:60])}{'…' if len(value) > 60 else ''}'"


def in_column(column: str, parse: Callable[[str], Value], text: str) -> Value:
    """Parse a value, and name its column if that fails."""
    try:
        return parse(text)
    except BadValue as problem:
        problem.field = column
        raise
