"""What the OpenAPI schema says of every route: its scope, its token and its errors."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.utils import Direction
from rest_framework import serializers

from vomes.api.authentication import BearerAuthentication, needed_scope
from vomes.api.base import ActionView
from vomes.api.errors import CODES
from vomes.api.fields import StrictSerializer

ERRORS = {
    400: "The request is not valid. Nothing was changed.",
    401: "There is no token, or it is unknown, expired or revoked.",
    403: "The token lacks the scope, or does not reach this.",
    404: "There is no such thing or page.",
    429: "Too many requests: wait for the seconds in Retry-After.",
    503: "The database is busy or down: try again.",
}
ERRORS_OF_CHANGES = {
    409: "This has already been done or decided.",
    413: "The body is too large.",
    415: "The body is not application/json.",
}


class ErrorDetail(StrictSerializer):
    item = serializers.IntegerField(allow_null=True, help_text="The place in a list, counted from 0.")
    field = serializers.CharField(allow_null=True)
    message = serializers.CharField()


class Error(StrictSerializer):
    code = serializers.ChoiceField(list(CODES.values()))
    message = serializers.CharField()
    details = ErrorDetail(many=True)


class BearerScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = BearerAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer"}


class ApiSchema(AutoSchema):
    def get_operation(self, *args: Any, **options: Any) -> dict[str, Any] | None:
        operation = super().get_operation(*args, **options)
        if operation is None:
            return None
        if scope := needed_scope(self.view, self.method):
            operation["description"] = f"{operation.get('description', '')}\n\nScope: `{scope}`.".strip()
        content = {"application/json": {"schema": self.resolve_serializer(Error(), "response").ref}}
        for status, meaning in (ERRORS if self.method == "GET" else ERRORS | ERRORS_OF_CHANGES).items():
            operation["responses"].setdefault(str(status), {"description": meaning, "content": content})
        operation["responses"]["414"] = {"description": "The web server found the address too long."}
        return operation

    def get_request_serializer(self) -> Any:
        return getattr(self.view, "body_serializer", None)

    def get_response_serializers(self) -> Any:
        shown = super().get_response_serializers()
        if self.method != "POST":
            return shown
        return {200 if isinstance(self.view, ActionView) else 201: shown}

    def get_tags(self) -> list[str]:
        """Group a VO's routes by what follows its slug."""
        steps = [step for step in self.path.removeprefix("/api/v1/").split("/") if step and "{" not in step]
        return steps[1:2] if steps[:1] == ["vos"] and steps[1:] else steps[:1] or ["root"]

    def _map_basic_serializer(self, serializer: Any, direction: Direction) -> Any:
        schema = super()._map_basic_serializer(serializer, direction)  # type: ignore[no-untyped-call]
        if direction == "request" and isinstance(serializer, StrictSerializer):
            schema["additionalProperties"] = False
        return schema
