"""Sign-in against a real OpenID Connect provider on loopback, set up as an operator would."""

import re
import runpy
import socket
from urllib.parse import urlsplit

import pytest
import requests
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from allauth.socialaccount.models import SocialAccount
from django.contrib.auth import get_user
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from oidc_provider_mock import run_server_in_thread

from tests.cast import PASSWORD, make_member, make_person
from vomes.mail.models import Mail
from vomes.members.accounts import is_confirmed
from vomes.members.models import Account
from vomes.settings import single_sign_on

# The provider itself uses parts of authlib that are on their way out.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

START = "/accounts/oidc/institution/login/"


@pytest.fixture(scope="module")
def issuer():
    with run_server_in_thread() as server:
        yield f"http://127.0.0.1:{server.server_port}"


@pytest.fixture
def configure(settings, monkeypatch):
    def from_environment(issuer, secret="s3cret"):
        monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # the provider's, for plain HTTP
        variables = {"ISSUER": issuer, "CLIENT_ID": "vomes", "CLIENT_SECRET": secret, "NAME": "Check-in"}
        for name, value in variables.items():
            monkeypatch.setenv(f"OIDC_{name}", value)
        settings.SOCIALACCOUNT_PROVIDERS = runpy.run_path(single_sign_on.__file__)["SOCIALACCOUNT_PROVIDERS"]

    return from_environment


@pytest.fixture
def sign_on(db, issuer, configure):
    def as_identity(client, **claims):
        requests.put(f"{issuer}/users/someone", json=claims).raise_for_status()
        authorize = client.post(START).url
        callback = requests.post(authorize, {"sub": "someone"}, allow_redirects=False).headers["Location"]
        return client.get(callback)

    configure(issuer)
    return as_identity


def confirmation_link():
    return urlsplit(re.search(r"http\S+", Mail.objects.get(body__contains="/confirm/").body)[0]).path


def test_the_sign_in_page_offers_the_provider_only_when_there_is_one(db, client, configure, issuer):
    assert "Sign in with" not in client.get("/accounts/login/").text
    configure(issuer)
    assert "Sign in with Check-in" in client.get("/accounts/login/").text


def test_a_newcomer_with_a_verified_email_is_signed_in_and_inherits_their_listed_login(client, sign_on):
    make_member("ann@kth", email="ann@example.org")
    sign_on(client, email="Ann@Example.org", email_verified=True, name="Ann O'Néil")
    member = get_user(client).member
    assert (member.full_name, is_confirmed(member)) == ("Ann O'Néil", True)
    assert member.logins.filter(name="ann@kth").exists()


def test_a_verified_email_links_to_the_account_that_has_it(client, sign_on, member):
    sign_on(client, email="MIA@example.org", email_verified=True)
    assert get_user(client) == SocialAccount.objects.get().user == member.account
    later = Client()
    sign_on(later, email="mia@elsewhere.org")
    assert get_user(later) == member.account


@pytest.mark.parametrize("verified", [{}, {"email_verified": False}, {"email_verified": "false"}])
def test_an_email_that_the_provider_has_not_verified_opens_no_account(client, sign_on, member, verified):
    sign_on(client, email="mia@example.org", **verified)
    assert not get_user(client).is_authenticated
    assert not SocialAccount.objects.exists()


def test_without_a_verified_email_confirmation_is_offered_and_nothing_comes_before_it(client, sign_on):
    listed = make_member("ann@kth", email="ann@example.org")
    response = sign_on(client, email="ann@example.org", name="Ann")
    assert "nothing is decided before it" in client.get(response.url).text
    assert not get_user(client).is_authenticated
    assert listed.logins.exists()
    client.post(confirmation_link(), {"full_name": "Ann", "institution": "KTH"})
    assert get_user(client).member.logins.filter(name="ann@kth").exists()
    assert SocialAccount.objects.get().user == get_user(client)


def test_with_no_email_at_all_one_is_asked_for_and_has_to_be_confirmed(client, sign_on):
    form = sign_on(client, name="Ann").url
    assert 'name="email"' in client.get(form).text
    client.post(form, {"email": "ann@example.org"})
    assert not get_user(client).is_authenticated
    assert client.get(confirmation_link()).status_code == 200


def test_whoever_typed_an_email_first_loses_the_account_to_its_verified_owner(client, sign_on):
    account = make_person("ann", confirmed=False).account
    SocialAccount.objects.create(user=account, provider="institution", uid="squatter")
    sign_on(client, email="ann@example.org", email_verified=True)
    assert get_user(client) == account
    assert SocialAccount.objects.get().uid == "someone"
    assert not Account.objects.get().check_password(PASSWORD)


def test_single_sign_on_still_asks_for_the_one_time_code(client, sign_on, member):
    TOTP.activate(member.account, generate_totp_secret())
    assert sign_on(client, email="mia@example.org", email_verified=True).url == "/accounts/2fa/authenticate/"
    assert not get_user(client).is_authenticated


def test_a_provider_that_is_down_gives_a_page_that_says_so(db, client, configure):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        configure(f"http://127.0.0.1:{deaf.getsockname()[1]}")
        assert "could not sign you in" in client.post(START).text


def test_half_a_configuration_and_plain_http_are_refused(configure):
    with pytest.raises(ImproperlyConfigured, match="Set all of"):
        configure("https://login.example.org", secret="")
    with pytest.raises(ImproperlyConfigured, match="must start with https"):
        configure("http://localhost.example.org")
