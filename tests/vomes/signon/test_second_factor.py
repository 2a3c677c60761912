import base64
import time

import pytest
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor import totp
from django.contrib.auth import get_user
from django.core.management import CommandError, call_command
from django.test import Client

from tests.cast import PASSWORD
from vomes.audit.models import AuditEntry
from vomes.members.models import Infrastructure

ACTIVATE = "/accounts/2fa/totp/activate/"
AUTHENTICATE = "/accounts/2fa/authenticate/"
PAGE = "/vo/astro/audit/"


def code(secret, seconds_ahead=0):
    return totp.TOTP(base64.b32decode(secret), 6, SHA1(), 30).generate(time.time() + seconds_ahead).decode()


def past_the_password(member):
    client = Client()
    client.post("/accounts/login/", {"login": member.email, "password": PASSWORD})
    return client


@pytest.fixture
def required(db):
    Infrastructure.objects.update_or_create(pk=1, defaults={"requires_second_factor": True})


def test_codes_are_optional_until_the_operator_requires_them(administrator, client_of):
    assert client_of(administrator).get(PAGE).status_code == 200


def test_they_are_required_of_administrators_and_operators_only(
    required, administrator, operator, member, client_of
):
    for each in (administrator, operator):
        assert client_of(each).get(PAGE).url == ACTIVATE
        assert client_of(each).post("/vo/astro/connect/", {"name": "North"}).url == ACTIVATE
    assert client_of(member).get("/me/certificates/").status_code == 200


def test_an_administrator_sets_codes_up_and_needs_one_at_the_next_sign_in(
    required, administrator, django_capture_on_commit_callbacks
):
    client = past_the_password(administrator)
    client.post("/accounts/reauthenticate/", {"password": PASSWORD})
    secret = client.get(PAGE, follow=True).context["form"].secret
    with django_capture_on_commit_callbacks(execute=True):
        client.post(ACTIVATE, {"code": code(secret)})
    assert client.get(PAGE).status_code == 200
    assert AuditEntry.objects.get(action="second_factor.added").subject == administrator

    client = past_the_password(administrator)
    client.post(AUTHENTICATE, {"code": "not it"})
    assert not get_user(client).is_authenticated
    client.post(AUTHENTICATE, {"code": code(secret, seconds_ahead=30)})
    assert client.get(PAGE).status_code == 200


def test_the_command_line_lets_in_someone_who_has_lost_their_device(member):
    TOTP.activate(member.account, generate_totp_secret())
    assert not get_user(past_the_password(member)).is_authenticated
    call_command("reset_second_factor", "Mia@example.org")
    assert get_user(past_the_password(member)).is_authenticated
    with pytest.raises(CommandError, match="has no one-time codes"):
        call_command("reset_second_factor", "mia@example.org")
