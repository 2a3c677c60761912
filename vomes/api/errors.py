"""Every failure leaves the API in one shape."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import islice

from django.core.exceptions import PermissionDenied, SuspiciousOperation
from django.db import InterfaceError, OperationalError
from django.http import Http404
from rest_framework import exceptions
from rest_framework.response import Response

from vomes.api.tokens import Unauthenticated
from vomes.errors import Conflict, Forbidden, Refusal

MOST_DETAILS = 20
CODES = {
    400: "invalid",
    401: "unauthenticated",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    406: "not_acceptable",
    409: "conflict",
    411: "length_required",
    413: "too_large",
    415: "unsupported_media_type",
    429: "throttled",
    503: "unavailable",
}

Path = tuple[str | int, ...]

logger = logging.getLogger(__name__)


class ItemRefusal(Refusal):
    """One item of a list is bad. `item` counts from 0."""

    def __init__(self, message: str, *, item: int | None, field: str | None = None) -> None:
        super().__init__(message, field=field)
        self.item = item


class TooLarge(exceptions.APIException):
    status_code = 413


class LengthRequired(exceptions.APIException):
    status_code = 411
    default_detail = "Send the body with a Content-Length header, not in chunks."


@dataclass(frozen=True)
class Detail:
    item: int | None
    field: str | None
    message: str

    @classmethod
    def at(cls, path: Path, message: str) -> "Detail":
        """Make a detail from a path: its outermost list index is the item, and its keys the field's name."""
        item = next((step for step in path if isinstance(step, int)), None)
        return cls(item, ".".join(step for step in path if isinstance(step, str)) or None, message)

    def __str__(self) -> str:
        place = ", ".join(filter(None, ["" if self.item is None else f"Item {self.item}", self.field]))
        return f"{place}: {self.message}" if place else self.message


def answer_error(error: Exception, context: Mapping[str, object]) -> Response | None:
    """Return the response for a refusal or a DRF error, or None so that a bug stays a server error."""
    match error:
        case Refusal():
            return _answer_refusal(error)
        case exceptions.ValidationError():
            details = list(islice(_flatten(error.detail, ()), MOST_DETAILS))
            return _answer(400, str(details[0]), details)
        case exceptions.APIException():
            return _answer(error.status_code, str(error.detail), wait=getattr(error, "wait", None))
        case Http404():
            return _answer(404, str(error) or "There is no such thing.")
        case PermissionDenied():
            return _answer(403, "You are not allowed to do this.")
        case SuspiciousOperation():
            return _answer(400, "The request is malformed or too large.")
        case OperationalError() | InterfaceError():
            logger.error("The database did not answer an API request.", exc_info=error)
            return _answer(503, "The database is busy or down. Try again shortly.", wait=5)
    return None


def _answer_refusal(refusal: Refusal) -> Response:
    for kind, status in ((Unauthenticated, 401), (Forbidden, 403)):
        if isinstance(refusal, kind):
            return _answer(status, str(refusal))
    detail = Detail(getattr(refusal, "item", None), refusal.field, str(refusal))
    return _answer(409 if isinstance(refusal, Conflict) else 400, str(detail), [detail])


def _answer(status: int, message: str, details: Sequence[Detail] = (), wait: int | None = None) -> Response:
    body = {
        "code": CODES.get(status, "error"),
        "message": message,
        "details": [asdict(detail) for detail in details],
    }
    response = Response(body, status=status)
    if status == 401:
        response["WWW-Authenticate"] = 'Bearer realm="VOMES"'
    if wait:
        response["Retry-After"] = str(wait)
    return response


def _flatten(errors: object, path: Path) -> Iterator[Detail]:
    if isinstance(errors, Mapping):
        for key, inner in errors.items():
            yield from _flatten(inner, path if key in ("non_field_errors", "__all__") else (*path, key))
    elif isinstance(errors, list):
        for index, inner in enumerate(errors):
            yield from _flatten(inner, path if isinstance(inner, str) else (*path, index))
    else:
        yield Detail.at(path, str(errors))
