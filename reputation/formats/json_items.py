"""The items of a JSON or JSON Lines file, one at a time. Numbers are kept as the text that spells them."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from reputation.formats import limits
from reputation.formats.source import Source
from vomes.errors import Refusal

Json: TypeAlias = "str | bool | list[Json] | dict[str, Json] | None"

DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)
# The keys under which an object may hold the list that is meant.
LISTS = {"jobs", "interactions", "members", "users", "records", "items", "rows", "data", "result", "results"}
BLANK = re.compile(r"\s*")


class Item(NamedTuple):
    place: str
    value: Json
    text: str
    problem: str = ""


def is_json(source: Source) -> bool:
    return re.match(r'\s*(\{\s*["}]|\[\s*([\[\]{"\d]|$))', source.head) is not None


def is_json_lines(source: Source) -> bool:
    try:
        first = DECODER.decode(source.head.lstrip().partition("\n")[0])
    except (ValueError, RecursionError):
        return False
    return isinstance(first, dict) and not any(
        key.lower() in LISTS and isinstance(value, list) for key, value in first.items()
    )


def read_items(source: Source) -> Iterator[Item]:
    """Read a list, an object that holds one under a usual key, or one object after another."""
    return _lines(source) if is_json_lines(source) else _Document(source).items()


def value_at(value: Json, path: str) -> Json:
    """Return the value under a dotted path such as `time.end`, or None."""
    for key in path.split("."):
        value = value.get(key) if isinstance(value, dict) else None
    return value


def text_at(value: Json, path: str) -> str:
    found = value_at(value, path)
    return found.strip() if isinstance(found, str) else ""


def _lines(source: Source) -> Iterator[Item]:
    for number, line in enumerate(source.lines(), 1):
        if text := line.strip():
            try:
                value, end = _decode(text, 0)
                problem = "more follows the object" if end < len(text) else ""
            except json.JSONDecodeError as error:
                value, problem = None, f"it is truncated or not valid JSON ({error.msg})"
            yield Item(f"line {number}", value, text, problem)


def _decode(text: str, start: int) -> tuple[Json, int]:
    try:
        value, end = DECODER.raw_decode(text, start)
        brackets = text.count("{", start, end) + text.count("[", start, end)
        if brackets <= limits.JSON_DEPTH or _depth(value) <= limits.JSON_DEPTH:
            return value, end
    except RecursionError:
        pass
    raise Refusal(f"The JSON is nested past the limit of {limits.JSON_DEPTH} levels.")


def _depth(value: Json) -> int:
    if isinstance(value, dict):
        value = list(value.values())
    return 1 + max(map(_depth, value), default=0) if isinstance(value, list) else 0


class _Document:
    """Walks the outer brackets itself, and hands each item to the standard decoder."""

    def __init__(self, source: Source) -> None:
        self.pieces = source.text()
        self.buffer = ""
        self.at = 0
        self.lines_dropped = 0
        self.count = 0

    def items(self) -> Iterator[Item]:
        while sign := self._peek():
            yield from self._list() if sign == "[" else self._object()

    def _list(self) -> Iterator[Item]:
        for _ in self._members("[", "]"):
            yield self._item(*self._value())

    def _object(self) -> Iterator[Item]:
        fields: dict[str, Json] = {}
        holds_list, size = False, 0
        for _ in self._members("{", "}"):
            key = str(self._value()[0])
            self._expect(":")
            if key.lower() in LISTS and self._peek() == "[":
                holds_list = True
                yield from self._list()
            else:
                fields[key], text = self._value()
                size += len(key) + len(text) + 100  # what a key costs in memory, however short
                self._check_size(size)
        if not holds_list:
            yield self._item(fields, json.dumps(fields))

    def _item(self, value: Json, text: str) -> Item:
        self.count += 1
        return Item(f"item {self.count}", value, text)

    def _members(self, opening: str, closing: str) -> Iterator[None]:
        """Stop before each member of a list or object, for the caller to read it."""
        self._expect(opening)
        if self._peek() != closing:
            yield
            while self._peek() == ",":
                self.at += 1
                yield
        self._expect(closing)

    def _value(self) -> tuple[Json, str]:
        self._peek()
        while True:
            try:
                value, end = _decode(self.buffer, self.at)
            except json.JSONDecodeError as error:
                ran_out = len(self.buffer) - error.pos < 10 or error.msg.startswith("Unterminated")
                if not ran_out:
                    raise self._invalid(error.msg, error.pos) from None
                if not self._read_more():
                    is_closed = self.buffer.rstrip().endswith(("]", "}"))
                    raise self._invalid(error.msg, error.pos if is_closed else len(self.buffer)) from None
                continue
            # A number near the end of the buffer may go on in the next piece.
            if len(self.buffer) - end > 2 or not self._read_more():
                text, self.at = self.buffer[self.at : end], end
                return value, text

    def _expect(self, sign: str) -> None:
        if self._peek() != sign:
            raise self._invalid(f"expected {sign!r}", self.at)
        self.at += 1

    def _peek(self) -> str:
        while True:
            if blank := BLANK.match(self.buffer, self.at):
                self.at = blank.end()
            if self.at < len(self.buffer) or not self._read_more():
                return self.buffer[self.at : self.at + 1]

    def _read_more(self) -> bool:
        """Double what is unread, so that a large item is decoded only a few times."""
        unread = len(self.buffer) - self.at
        self._check_size(unread)
        more = ""
        for piece in self.pieces:
            more += piece
            if len(more) > min(unread, limits.JSON_ITEM_CHARACTERS - unread):
                break
        if more:
            self.lines_dropped += self.buffer.count("\n", 0, self.at)
            self.buffer, self.at = self.buffer[self.at :] + more, 0
        return bool(more)

    def _check_size(self, size: int) -> None:
        if size > limits.JSON_ITEM_CHARACTERS:
            raise Refusal(
                f"Item {self.count + 1} is past the limit of {limits.JSON_ITEM_CHARACTERS:,} characters."
            )

    def _invalid(self, cause: str, position: int) -> Refusal:
        line = self.lines_dropped + self.buffer.count("\n", 0, position) + 1
        if position >= len(self.buffer):
            return Refusal(f"The JSON is truncated: it stops at line {line} with a bracket still open.")
        return Refusal(f"The JSON is not valid at line {line}: {cause}.")
