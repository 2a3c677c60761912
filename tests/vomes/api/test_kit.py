"""The kit, tried through a small view of its own."""

import pytest
from django.urls import include, path, re_path
from rest_framework.response import Response
from rest_framework.test import APIClient

from tests.api import api_client, fault
from tests.cast import make_member
from vomes.api.base import ApiView
from vomes.api.fields import StrictCharField, StrictFloatField, StrictSerializer
from vomes.api.index import unknown_route
from vomes.api.models import Scope
from vomes.api.parsing import MOST_BYTES
from vomes.errors import Conflict


class Reading(StrictSerializer):
    name = StrictCharField()
    value = StrictFloatField()


class Readings(ApiView):
    scopes = {"GET": Scope.READ, "POST": Scope.REPORT}

    def get(self, request, **route):
        return Response({"actor": self.actor.label})

    def post(self, request):
        readings = self.body(Reading, many=True)
        if not readings:
            raise Conflict("Nothing is new.")
        return Response(readings)

    def delete(self, request):
        return Response("This method names no scope.")


URL = "/api/v1/readings/"
urlpatterns = [
    path("", include("vomes.api.urls")),
    path(URL[1:], Readings.as_view()),
    path("api/v1/vos/<str:vo>/readings/", Readings.as_view()),
    re_path("^api/", unknown_route),
]
pytestmark = [pytest.mark.django_db, pytest.mark.urls(__name__)]


def report(text):
    return api_client("report").post(URL, text, content_type="application/json")


def test_no_token_is_401_and_the_wrong_scope_is_403():
    anonymous = APIClient().get(URL)
    assert (anonymous.status_code, anonymous.json()["code"]) == (401, "unauthenticated")
    assert anonymous["WWW-Authenticate"].startswith("Bearer")
    assert api_client("report").get(URL).json() == {
        "code": "forbidden",
        "message": "This token lacks the scope “read”.",
        "details": [],
    }
    assert api_client("read").get(URL).json() == {"actor": "Token “test”"}


def test_a_signed_in_browser_is_not_a_token(client_of, operator):
    assert client_of(operator).get(URL).status_code == 401


def test_a_method_that_names_no_scope_is_denied_and_a_missing_one_is_405():
    client = api_client(*Scope.values)
    assert client.delete(URL).status_code == 403
    assert client.put(URL).json()["code"] == "method_not_allowed"


def test_narrow_tokens_are_denied_unless_the_view_lets_them_in(vo, other_vo, member):
    provider = make_member("cluster", is_provider=True)
    addresses = [URL, "/api/v1/vos/astro/readings/", "/api/v1/vos/bio/readings/"]

    def statuses(client):
        return [client.get(address).status_code for address in addresses]

    assert statuses(api_client("read")) == [200, 200, 200]
    assert statuses(api_client("read", vo=vo)) == [403, 200, 403]
    assert statuses(api_client("read", provider=provider)) == [403, 403, 403]
    assert statuses(api_client("read", by=member)) == [403, 403, 403]


@pytest.mark.parametrize(
    ("second", "field"),
    [
        ('{"name": "b", "value": NaN}', "value"),
        ('{"name": "b", "value": "nan"}', "value"),
        ('{"name": "b", "value": 1e999}', "value"),
        ('{"name": "b", "value": true}', "value"),
        ('{"name": "b", "value": 1' + "0" * 400 + "}", "value"),
        ('{"name": "b"}', "value"),
        ('{"name": "b\\u0000", "value": 1}', "name"),
        ('{"name": "\\ud800", "value": 1}', "name"),
        ('{"name": 7, "value": 1}', "name"),
        ('{"name": "b", "value": 1, "valeu": 2}', "valeu"),
        ('{"\\ud800": 1}', None),
        ("null", None),
    ],
)
def test_a_bad_item_is_named_with_its_field(second, field):
    response = report(f'[{{"name": "a", "value": 1}}, {second}]')
    assert fault(response) == (400, 1, field)
    assert response.json()["message"].startswith("Item 1")


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (b"[{", 400, "not JSON"),
        (b'["\xff"]', 400, "not JSON"),
        (b"[" * 40 + b"]" * 40, 400, "nested"),
        (b"[" * 100_000, 400, "nested"),
        (b"1" * 5000, 400, "digits"),
        (b"{}", 400, "list"),
        (b"[]", 409, "Nothing is new"),
        (b" " * (MOST_BYTES + 1), 413, "16 MB"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_body_that_cannot_be_used_is_refused_with_the_cause(body, status, cause):
    response = report(body)
    assert response.status_code == status
    assert cause in response.json()["message"]


def test_a_chunked_body_is_not_mistaken_for_an_empty_one():
    response = api_client("report").generic("POST", URL, HTTP_TRANSFER_ENCODING="chunked")
    assert response.status_code == 411


def test_nul_in_an_address_is_refused():
    client = api_client("read")
    assert client.get("/api/v1/vos/a%00/readings/").status_code == 404
    assert fault(client.get(URL + "?name=%00")) == (400, None, "name")


def test_an_unknown_route_answers_in_the_same_shape():
    assert APIClient().post("/api/v1/nothing/").json()["code"] == "not_found"
    assert "slash" in APIClient().post(URL[:-1]).json()["message"]


def test_the_root_lists_the_routes():
    assert api_client("export").get("/api/v1/").json()["routes"][URL] == ["GET", "POST", "DELETE"]


def test_each_token_has_its_own_allowance(settings):
    settings.VOMES_API_REQUESTS_A_MINUTE = 2
    client = api_client("read")
    assert [client.get(URL).status_code for _ in range(3)] == [200, 200, 429]
    assert 0 < int(client.get(URL)["Retry-After"]) <= 60
    assert api_client("read").get(URL).status_code == 200


def test_requests_are_served_while_redis_is_down(settings, tmp_path):
    backend = "django.core.cache.backends.redis.RedisCache"
    settings.CACHES = {"default": {"BACKEND": backend, "LOCATION": f"unix://{tmp_path}/absent"}}
    assert api_client("read").get(URL).status_code == 200
