"""Sign-in against a real OpenID Connect provider on loopback, set up as an operator would."""

import re
import runpy
import socket
from importlib import import_module
from urllib.parse import urlsplit

import pytest
import requests
from allauth.mfa.totp.internal.auth import TOTP, generate_totp_secret
from allauth.socialaccount.models import SocialAccount
from django.apps import apps
from django.contrib.auth import get_user
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from oidc_provider_mock import run_server_in_thread

from tests.cast import PASSWORD, make_member, make_person
from tests.mailbox import link_mailed_to, mails_to
from vomes.mail.models import Mail
from vomes.members.accounts import is_confirmed
from vomes.members.actors import SYSTEM
from vomes.members.lookups import find_member
from vomes.members.models import Account
from vomes.settings import single_sign_on
from vomes.signon.identities import configured_issuer
from vomes.signon.logins import set_rule

# The provider itself uses parts of authlib that are on their way out.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")

START = "/accounts/oidc/institution/login/"


def provider():
    """It refuses a client that is not registered, or that authenticates in another way than it said."""
    with run_server_in_thread(require_client_registration=True) as server:
        yield f"http://127.0.0.1:{server.server_port}"


issuer, other_issuer = (
    pytest.fixture(provider, scope="module", name=name) for name in ("issuer", "other_issuer")
)


@pytest.fixture
def configure(settings, monkeypatch):
    def from_environment(issuer, client_id="vomes", secret="s3cret"):
        monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # the provider's, for plain HTTP
        variables = {"ISSUER": issuer, "CLIENT_ID": client_id, "CLIENT_SECRET": secret, "NAME": "Check-in"}
        for name, value in variables.items():
            monkeypatch.setenv(f"OIDC_{name}", value)
        settings.SOCIALACCOUNT_PROVIDERS = runpy.run_path(single_sign_on.__file__)["SOCIALACCOUNT_PROVIDERS"]

    return from_environment


@pytest.fixture
def register(configure):
    def as_client(issuer, secret=None, **options):
        body = {"redirect_uris": [f"http://testserver{START}callback/"], **options}
        client = requests.post(f"{issuer}/oauth2/clients", json=body).json()
        configure(issuer, client["client_id"], secret or client["client_secret"])

    return as_client


@pytest.fixture
def sign_on(db, issuer, register):
    def as_identity(client, sub="someone", start=START, **claims):
        requests.put(f"{configured_issuer()}/users/{sub}", json=claims).raise_for_status()
        authorize = client.post(start).url
        callback = requests.post(authorize, {"sub": sub}, allow_redirects=False).headers["Location"]
        return client.get(callback)

    register(issuer)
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
    assert SocialAccount.objects.get().uid == f"{configured_issuer()} someone"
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


@pytest.mark.parametrize("method", ["client_secret_basic", "client_secret_post"])
def test_a_client_signs_in_however_it_was_registered(client, sign_on, register, issuer, member, method):
    register(issuer, token_endpoint_auth_method=method)
    sign_on(client, email="mia@example.org", email_verified=True)
    assert get_user(client) == member.account


def test_the_providers_error_is_logged_without_the_secret(client, sign_on, register, issuer, caplog):
    register(issuer, secret="mistyped")
    assert "could not sign you in" in sign_on(client, email="mia@example.org").text
    (line,) = [each.message for each in caplog.records if each.name.startswith("vomes.")]
    assert "invalid_client" in line
    assert "mistyped" not in line


def test_the_same_subject_at_another_issuer_is_a_stranger(sign_on, register, other_issuer, member):
    sign_on(Client(), email="mia@example.org", email_verified=True)
    register(other_issuer)
    sign_on(stranger := Client(), email="eve@example.org", email_verified=True)
    assert get_user(stranger).email == "eve@example.org"


def test_an_identity_that_1_0_stored_still_signs_in_at_its_own_issuer_only(
    sign_on, register, issuer, other_issuer, member
):
    sign_on(Client(), email="mia@example.org", email_verified=True)
    SocialAccount.objects.update(uid="someone")
    register(other_issuer)
    import_module("vomes.signon.migrations.0001_identities_name_their_issuer").forwards(apps, None)
    sign_on(stranger := Client())
    register(issuer)
    sign_on(mia := Client())
    assert (get_user(stranger).is_authenticated, get_user(mia)) == (False, member.account)


def test_without_email_verified_the_mail_and_the_account_page_lead_to_connecting(sign_on, member, client_of):
    sign_on(Client(), email="mia@example.org")
    assert 'choose "Connect"' in mails_to(member.email)[0].body
    browser = Client()
    browser.post("/accounts/login/", {"login": member.email, "password": PASSWORD})
    connect = re.search(r'action="([^"]*process=connect[^"]*)"', browser.get("/me/account/").text)[1]
    assert (
        sign_on(browser, start=connect.replace("&amp;", "&"), email="mia@example.org").url == "/me/account/"
    )
    assert "Connected" in browser.get("/me/account/").text
    assert browser.get("/accounts/3rdparty/").status_code == 200
    sign_on(later := Client(), email="mia@example.org")
    assert get_user(later) == member.account


def test_a_mistyped_email_can_be_corrected_until_it_is_confirmed(client, sign_on, member):
    client.post(sign_on(client, name="Ann").url, {"email": "ann@exmaple.org"})
    later = Client()
    assert "/accounts/other-email/" in later.get(sign_on(later, name="Ann").url).text
    later.post("/accounts/other-email/", {"email": member.email})
    assert SocialAccount.objects.get().user.email == "ann@exmaple.org"
    later.post("/accounts/other-email/", {"email": "ann@example.org"})
    later.post(link_mailed_to("ann@example.org"), {"full_name": "Ann"})
    assert get_user(later) == SocialAccount.objects.get().user == Account.objects.get(email="ann@example.org")
    assert 'name="email"' not in later.get("/accounts/other-email/").text


def verified(name, login):
    return {"sub": name, "email": f"{name}@example.org", "email_verified": True, "preferred_username": login}


def test_a_claim_proves_a_login_and_a_changed_or_reused_one_moves_no_history(sign_on):
    first, second = make_member("14@kth"), make_member("15@kth")
    set_rule(SYSTEM, "kth", "preferred_username")
    sign_on(Client(), **verified("ann", "14"))
    ann = find_member("14@kth")
    assert (ann.email, ann.logins.get(name=first.name).basis) == ("ann@example.org", "sign-on")

    sign_on(Client(), **verified("ann", "15"))
    sign_on(Client(), **verified("eve", "14"))
    assert (find_member("14@kth"), find_member("15@kth")) == (ann, second)
    assert Account.objects.get(email="eve@example.org").member.claims.get().status == "pending"


def test_a_claim_counts_only_with_its_suffix_from_its_issuer_once_the_email_is_confirmed(
    client, sign_on, register, other_issuer
):
    set_rule(SYSTEM, "kth", "preferred_username", "@kth.se")
    unheld = make_member("14@kth"), make_member("15@kth")
    sign_on(Client(), **verified("eve", "14@elsewhere.org"))
    sign_on(client, sub="ann", email="ann@example.org", preferred_username="14@kth.se")
    assert find_member("14@kth") == unheld[0]
    client.post(link_mailed_to("ann@example.org"), {"full_name": "Ann"})
    assert find_member("14@kth").email == "ann@example.org"
    register(other_issuer)
    sign_on(Client(), **verified("bo", "15@kth.se"))
    assert find_member("15@kth") == unheld[1]
