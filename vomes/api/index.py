"""The root of the API, and the answer for addresses that it does not have."""

from typing import Any

from django.http import HttpRequest, JsonResponse
from django.urls import is_valid_path, reverse
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.generators import EndpointEnumerator
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from vomes.api.errors import CODES
from vomes.api.fields import StrictSerializer


class Index(StrictSerializer):
    schema = serializers.URLField()
    docs = serializers.URLField()
    routes = serializers.DictField(
        child=serializers.ListField(child=serializers.CharField()),
        help_text="Each address, with its methods.",
    )


class IndexView(APIView):
    """The routes of this API. Any token opens it."""

    permission_classes = ()

    @extend_schema(operation_id="index", responses=Index)
    def get(self, request: Request) -> Response:
        routes: dict[str, list[str]] = {}
        for address, _, method, _ in EndpointEnumerator().get_api_endpoints():  # type: ignore[no-untyped-call]
            if address.startswith(request.path):
                routes.setdefault(address, []).append(method)
        links = {name: request.build_absolute_uri(reverse(f"api-{name}")) for name in ("schema", "docs")}
        return Response(links | {"routes": dict(sorted(routes.items()))})


@csrf_exempt
def unknown_route(request: HttpRequest, **route: Any) -> JsonResponse:
    """Answer 404, naming a missing slash. A redirect would lose the client's body."""
    with_slash = is_valid_path(request.path_info + "/")
    is_near = with_slash and with_slash.func is not unknown_route
    message = "This address needs a slash at its end." if is_near else "There is no such route: see /api/v1/."
    return JsonResponse({"code": CODES[404], "message": message, "details": []}, status=404)
