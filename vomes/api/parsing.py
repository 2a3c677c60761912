"""JSON bodies, within limits, and holding nothing that a database or a formula would choke on."""

import json
import math
import re
from collections.abc import Mapping
from typing import IO, Any

from rest_framework.parsers import BaseParser

from vomes.api.errors import Detail, ItemRefusal, Path, TooLarge
from vomes.errors import Refusal

MOST_BYTES = 16 * 2**20
MOST_DEPTH = 32
UNSTORABLE = re.compile("[\0\ud800-\udfff]")
TOO_DEEP = f"The JSON is nested more than {MOST_DEPTH} levels deep."


class BoundedJSONParser(BaseParser):
    media_type = "application/json"

    def parse(
        self, stream: IO[Any], media_type: str | None = None, parser_context: Mapping[str, Any] | None = None
    ) -> Any:
        body = stream.read(MOST_BYTES + 1)
        if len(body) > MOST_BYTES:
            raise TooLarge(f"The body is larger than {MOST_BYTES // 2**20} MB. Send it in parts.")
        try:
            value = json.loads(body)
        except RecursionError:
            raise Refusal(TOO_DEEP) from None
        except (json.JSONDecodeError, UnicodeDecodeError) as error:
            raise Refusal(f"The body is not JSON: {error}.") from None
        except ValueError:
            raise Refusal("A number in the body has too many digits.") from None
        _check(value, ())
        return value


def _check(value: object, path: Path) -> None:
    if len(path) > MOST_DEPTH:
        raise Refusal(TOO_DEEP)
    if isinstance(value, str):
        if UNSTORABLE.search(value):
            raise _refusal(path, "Text cannot hold NUL or half of a surrogate pair.")
    elif isinstance(value, float):
        if not math.isfinite(value):
            raise _refusal(path, "A number must be finite.")
    elif isinstance(value, int):
        if value.bit_length() > 63:
            raise _refusal(path, "This number is too large.")
    elif isinstance(value, dict):
        _check("".join(value), path)
        for key, inner in value.items():
            _check(inner, (*path, key))
    elif isinstance(value, list):
        for index, inner in enumerate(value):
            _check(inner, (*path, index))


def _refusal(path: Path, message: str) -> Refusal:
    detail = Detail.at(path, message)
    return ItemRefusal(message, item=detail.item, field=detail.field)
