"""The query string: filters, paging and the choice of attributes."""

import json
import re
from collections.abc import Collection

from django.http import QueryDict

from vomes.errors import Refusal
from vomes.exports.scim.discovery import GROUP, INDIGO_USER, MOST_RESULTS, USER, Resource

Comparison = tuple[str, str]  # an attribute in lower case, and the value that it must equal

PAGE_SIZE = 100
MOST_COMPARISONS = 10
ALWAYS_RETURNED = ("schemas", "id")
COMPARISON = re.compile(
    r' *(?P<path>[\w.:-]+) +eq +(?P<value>"(?:[^"\\]|\\.)*"|true|false)(?P<more> +and +| *$)', re.IGNORECASE
)


class BadFilter(Refusal):
    """A filter cannot be read. SCIM reports it as `invalidFilter`."""


def read_filter(text: str, attributes: Collection[str]) -> list[Comparison]:
    comparisons, position = [], 0
    for _ in range(MOST_COMPARISONS):
        found = COMPARISON.match(text, position)
        if found is None:
            break
        path = _short(found["path"])
        if path not in attributes:
            raise BadFilter(f"Filters can compare only {', '.join(attributes)}.")
        comparisons.append((path, _value(found["value"])))
        if not found["more"].strip():
            return comparisons
        position = found.end()
    raise BadFilter(f'A filter is ATTRIBUTE eq "VALUE", or up to {MOST_COMPARISONS} of those joined by and.')


def read_ids(value: str) -> list[int]:
    """Return the member's id that a value spells, as a list that is empty if it spells none."""
    return [int(value)] if re.fullmatch(r"[1-9][0-9]{0,17}", value) else []


def read_page(query: QueryDict) -> slice:
    """Return the page that `startIndex` and `count` ask for. RFC 7644 clamps values out of range."""
    start = max(_whole(query, "startIndex", 1), 1) - 1
    return slice(start, start + min(max(_whole(query, "count", PAGE_SIZE), 0), MOST_RESULTS))


def is_wanted(query: QueryDict, attribute: str) -> bool:
    """Tell whether to send an attribute. One that is asked for or excluded in part is sent whole."""
    if attribute in ALWAYS_RETURNED:
        return True
    name = "certificates" if attribute == INDIGO_USER else attribute.lower()
    if asked := _paths(query, "attributes"):
        return name in {path.partition(".")[0] for path in asked}
    return name not in _paths(query, "excludedAttributes")


def trimmed(query: QueryDict, resource: Resource) -> Resource:
    return {attribute: value for attribute, value in resource.items() if is_wanted(query, attribute)}


def _paths(query: QueryDict, parameter: str) -> set[str]:
    return {_short(path) for path in re.findall(r"[^,\s]+", query.get(parameter, ""))}


def _short(path: str) -> str:
    path = path.lower()
    for schema in (USER, GROUP, INDIGO_USER):
        path = path.removeprefix(f"{schema.lower()}:")
    return "certificates" if path == INDIGO_USER.lower() else path


def _value(literal: str) -> str:
    try:
        value = str(json.loads(literal)) if literal.startswith('"') else literal.lower()
        is_storable = b"\0" not in value.encode()
    except ValueError:
        is_storable = False
    if not is_storable:
        raise BadFilter("A value in the filter is not a valid string.")
    return value


def _whole(query: QueryDict, name: str, default: int) -> int:
    text = query.get(name) or str(default)
    if not re.fullmatch(r"-?[0-9]{1,15}", text):
        raise Refusal(f"{name} must be a whole number of at most 15 digits.")
    return int(text)
