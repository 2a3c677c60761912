import pytest
from allauth.account.signals import user_signed_up
from allauth.socialaccount.models import SocialAccount
from django.contrib.auth import get_user
from django.test import Client
from django.urls import reverse

from tests.cast import PASSWORD, acting, make_member
from tests.mailbox import link_mailed_to, mails_to
from vomes.errors import Forbidden, Refusal
from vomes.members import confirmation
from vomes.members.accounts import is_confirmed, register, send_confirmation, update_profile
from vomes.members.lookups import find_member
from vomes.members.models import Account, Member
from vomes.members.setup import first_operator_link
from vomes.members.signals import email_confirmed

pytestmark = pytest.mark.django_db
DETAILS = {"full_name": "Ada Lovelace", "institution": "KTH", "password": PASSWORD}


def registered(next_url="/next/"):
    account = register("ada@example.org", "Ada", "KTH", is_user=True, is_provider=False)
    send_confirmation(account.member, next_url)
    return account, link_mailed_to(account.email)


def test_names_are_stored_as_typed_and_an_email_in_other_letter_case_is_the_same_person():
    first = register("Zoe.OBrien@Example.org", "Zoë O'Brien", "Université d'Évry")
    member = Member.objects.get()
    assert (member.full_name, member.email) == ("Zoë O'Brien", "Zoe.OBrien@Example.org")
    assert member.institution.name == "Université d'Évry"
    assert member.name.startswith("zoe-obrien-")
    assert find_member(member.name) == member
    assert not first.has_usable_password()
    assert register("ZOE.OBRIEN@example.ORG", "Zoë O'Brien", "") == first


@pytest.mark.parametrize("confirmed", [True, False])
def test_registering_never_changes_someone_who_is_already_in_a_vo(member, confirmed):
    member.account.emailaddress_set.update(verified=confirmed)
    account = register("MIA@example.org", "Mallory", "Elsewhere", is_user=False, is_provider=True)
    member.refresh_from_db()
    assert (account.member, member.full_name, member.is_provider) == (member, "Mia", False)
    assert account.check_password(PASSWORD)


@pytest.mark.parametrize(
    ("email", "name", "roles", "cause"),
    [
        ("ada", "Ada", {}, "not an email"),
        ("ada@example.org", " ", {}, "name is required"),
        ("ada@example.org", "Ada\nBcc: x@example.org", {}, "one line"),
        ("ada@example.org", "A" * 256, {}, "longer than 255"),
        ("ada@example.org", "Ada", {"is_user": False}, "user, a resource provider or both"),
    ],
)
def test_a_bad_registration_names_the_cause_and_stores_nothing(email, name, roles, cause):
    with pytest.raises(Refusal, match=cause):
        register(email, name, "KTH", **roles)
    assert not Member.objects.exists()


def test_the_link_confirms_sets_the_password_and_signs_in_once(client):
    account, link = registered()
    heard = []
    email_confirmed.connect(listener := lambda member, **_: heard.append(member))
    assert client.get(link).status_code == 200
    assert not is_confirmed(account.member)
    assert client.post(link, DETAILS).url == "/next/"
    assert get_user(client) == account
    assert Member.objects.get().full_name == "Ada Lovelace"

    stranger = Client()
    assert (
        stranger.post(link, DETAILS | {"password": "another long phrase"}).url
        == reverse("account_login") + "?next=/next/"
    )
    assert Account.objects.get().check_password(PASSWORD)
    assert not get_user(stranger).is_authenticated
    email_confirmed.disconnect(listener)
    assert heard == [account.member]


@pytest.mark.parametrize("password", ["", "short", "password123", "4815162342108", "ada@example.org"])
def test_a_weak_password_confirms_nothing(client, password):
    account, link = registered()
    assert "password" in client.post(link, DETAILS | {"password": password}).context["form"].errors
    assert not is_confirmed(account.member)


def test_a_cut_or_old_link_offers_a_new_one(client, monkeypatch):
    _, link = registered()
    assert b"Get a new link" in client.get(link[:-5] + "/").content
    monkeypatch.setattr(confirmation, "LINK_LIFE", -1)
    assert client.post(link, DETAILS).status_code == 400


def test_the_link_never_leads_off_the_site(client):
    _, link = registered("https://elsewhere.example/")
    assert client.post(link, DETAILS).url == reverse("committees:start")


def test_confirming_drops_a_sign_on_that_someone_else_attached(client):
    account, link = registered()
    SocialAccount.objects.create(user=account, provider="institution", uid="mallory")
    client.post(link, DETAILS)
    assert not SocialAccount.objects.exists()


def test_a_listed_history_joins_the_account_only_once_the_email_is_confirmed(client):
    listed = make_member("ada@kth", email="ADA@example.org")
    account, link = registered()
    assert find_member("ada@kth") == listed
    client.post(link, DETAILS)
    assert find_member("ada@kth") == account.member == Member.objects.get()


@pytest.mark.parametrize("verified", [True, False])
def test_single_sign_on_joins_a_listed_history_only_with_a_verified_email(verified):
    make_member("ada@kth", email="ada@example.org")
    account, _ = registered()
    account.emailaddress_set.update(verified=verified)
    user_signed_up.send(Account, request=None, user=account)
    assert (find_member("ada@kth") == account.member) is verified


def test_an_address_gets_at_most_five_confirmations_an_hour():
    account, _ = registered()
    assert [send_confirmation(account.member) for _ in range(6)] == [True] * 4 + [False] * 2
    assert len(mails_to(account.email)) == 5


def test_a_confirmed_member_is_sent_to_sign_in_instead(member):
    send_confirmation(member, "/next/")
    assert link_mailed_to(member.email) == "/accounts/login/?next=%2Fnext%2F"


def test_only_they_or_the_operator_change_a_profile(member, administrator, client_of):
    with pytest.raises(Forbidden):
        update_profile(acting(administrator), member, full_name="M", institution="")
    client_of(member).post(reverse("members:account"), {"full_name": "Mia Ek", "institution": "KTH"})
    assert member.audit_entries.get().changes == [("full name", "Mia", "Mia Ek"), ("institution", "", "KTH")]


def test_the_setup_link_creates_one_operator_and_then_opens_nothing(client):
    link = first_operator_link()
    assert client.get(reverse("members:setup", args=["0" * 32])).status_code == 404
    client.post(link, DETAILS | {"email": "Olga@example.org"})
    assert get_user(client).is_operator
    assert first_operator_link() is None
    assert Client().post(link, DETAILS | {"email": "mallory@example.org"}).status_code == 404
