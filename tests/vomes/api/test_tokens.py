import hashlib
from datetime import timedelta

import pytest
from django.core.management import CommandError, call_command
from django.utils import timezone

from tests.api import make_secret
from tests.cast import acting, make_member
from vomes.api.models import Scope, Token
from vomes.api.tokens import Unauthenticated, authorize, issue_token, revoke_token
from vomes.audit.models import AuditEntry
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.members.actors import COMMAND_LINE

pytestmark = pytest.mark.django_db


def test_the_command_prints_only_a_token_and_stores_only_its_digest(capsys, vo):
    call_command("create_token", "site", "--scope", "read", "export", "--scope", "report", "--vo", "Astro")
    (secret,) = capsys.readouterr().out.splitlines()
    token = authorize(secret, Scope.EXPORT, vo)
    assert (token.scopes, token.vo, token.expires_at) == (["export", "read", "report"], vo, None)
    assert token.digest == hashlib.sha256(secret.encode()).hexdigest()
    assert secret[-40:] not in str([*Token.objects.values(), *AuditEntry.objects.values()])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["x", "--scope", "everything"], "invalid choice"),
        (["x", "--scope", "read", "--vo", "nowhere"], "no VO"),
        (["x", "--scope", "read", "--vo", ""], "no VO"),
        (["x", "--scope", "read", "--provider", "nobody"], "no provider"),
        (["x", "--scope", "read", "--provider", "mia"], "not a provider"),
        (["x", "--scope", "read", "--provider", "cluster", "--vo", "astro"], "not both"),
        (["x", "--scope", "manage", "--provider", "cluster"], "among: read, report"),
        (["x", "--scope", "metrics", "--vo", "astro"], "among"),
        (["x", "--scope", "read", "--days", "0"], "1 to 3650 days"),
        ([" ", "--scope", "read"], "name"),
    ],
)
def test_the_command_refuses_with_the_cause(member, arguments, cause):
    make_member("cluster", is_provider=True)
    with pytest.raises(CommandError, match=cause):
        call_command("create_token", *arguments)
    assert not Token.objects.exists()


def test_a_token_stops_when_it_expires():
    secret = make_secret("read", days=2)
    token = authorize(secret, Scope.READ)
    assert token.expires_at - token.created_at == timedelta(days=2)
    Token.objects.update(expires_at=timezone.now())
    with pytest.raises(Unauthenticated, match="expired"):
        authorize(secret, Scope.READ)


def test_a_token_stops_when_it_is_revoked():
    token, secret = issue_token(COMMAND_LINE, "site", ["read"])
    revoke_token(COMMAND_LINE, token)
    with pytest.raises(Unauthenticated, match="revoked"):
        authorize(secret, Scope.READ)
    with pytest.raises(Conflict):
        revoke_token(COMMAND_LINE, token)


def test_a_token_loses_what_its_maker_loses(vo, administrator, operator):
    secrets = [make_secret("export", "read", by=administrator, vo=vo), make_secret("export", by=operator)]
    assert [authorize(secret, Scope.EXPORT, vo).actor.member for secret in secrets] == [
        administrator,
        operator,
    ]
    vo.administrators.all().delete()
    operator.account.is_operator = False
    operator.account.save()
    for secret in secrets:
        with pytest.raises(Forbidden, match="no longer"):
            authorize(secret, Scope.EXPORT)


def test_a_token_ends_with_its_makers_account(operator):
    secret = make_secret("read", by=operator)
    operator.account.delete()
    with pytest.raises(Unauthenticated):
        authorize(secret, Scope.READ)


def test_a_bound_token_does_not_reach_another_vo(vo, other_vo):
    with pytest.raises(Forbidden):
        authorize(make_secret("export", vo=vo), Scope.EXPORT, other_vo)


def test_nobody_makes_a_token_beyond_their_role(vo, administrator, outsider):
    with pytest.raises(Forbidden):
        issue_token(acting(outsider), "x", ["read"], vo=vo)
    with pytest.raises(Forbidden):
        issue_token(acting(administrator), "x", ["report"], provider=make_member("cluster", is_provider=True))
    with pytest.raises(Refusal, match="among: read, manage"):
        issue_token(acting(administrator), "x", ["export"])


def test_use_is_noted_once_and_not_written_on_every_request(django_assert_num_queries):
    _, secret = issue_token(COMMAND_LINE, "site", ["read"])
    authorize(secret, Scope.READ)
    with django_assert_num_queries(1):
        assert authorize(secret, Scope.READ).last_used_at is not None
