import re

from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.api import make_secret
from tests.cast import make_member
from vomes.api.models import Scope, Token
from vomes.api.tokens import authorize


def shown_secret(response):
    return re.search(r'id="secret">(\w+)<', response.text)[1]


def test_an_administrator_sees_the_secret_once_and_it_is_bound_to_their_vo(
    client_of, administrator, vo, other_vo
):
    client = client_of(administrator)
    response = client.post("/vo/astro/tokens/", {"name": "<b>site", "scopes": ["export"], "vo": other_vo.pk})
    secret = shown_secret(response)
    assert "no-store" in response["Cache-Control"]
    assert authorize(secret, Scope.EXPORT).vo == vo
    later = client.get("/vo/astro/tokens/").text
    assert "&lt;b&gt;site" in later
    assert secret not in later


def test_the_operator_binds_a_token_to_a_provider_by_name(client_of, operator):
    cluster, client = make_member("cluster", is_provider=True), client_of(operator)
    form = {"name": "cron", "scopes": ["report"], "provider": "clutser"}
    assert "no provider of this name" in client.post("/operator/tokens/", form).text
    secret = shown_secret(client.post("/operator/tokens/", form | {"provider": "cluster"}))
    assert authorize(secret, Scope.REPORT).provider == cluster


def test_a_members_own_token_cannot_export(client_of, member):
    response = client_of(member).post("/me/tokens/", {"name": "mine", "scopes": ["export"]})
    assert "scopes" in response.context["form"].errors
    assert not Token.objects.exists()


def test_only_those_who_answer_for_a_token_see_or_revoke_it(client_of, vo, administrator, outsider):
    make_secret("read", vo=vo)
    token = Token.objects.get()
    url, stranger = f"/tokens/{token.pk}/revoke/", client_of(outsider)
    assert stranger.get("/vo/astro/tokens/").status_code == stranger.post(url).status_code == 403
    assert token.prefix not in stranger.get("/vo/bio/tokens/").text + stranger.get("/me/tokens/").text
    client_of(administrator).post(url)
    assert Token.objects.get().status == "revoked"


def test_the_list_takes_as_many_queries_for_many_tokens_as_for_one(client_of, operator, administrator, vo):
    client, counts = client_of(operator), []
    for more in (1, 20):
        for _ in range(more):
            make_secret("read", by=administrator, vo=vo)
        with CaptureQueriesContext(connection) as queries:
            assert client.get("/operator/tokens/").status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]
