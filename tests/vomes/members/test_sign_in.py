import pytest
from django.contrib.auth import get_user
from django.core import mail
from django.test import Client
from django.urls import reverse

from tests.cast import PASSWORD, make_member, make_person
from tests.mailbox import link_mailed_to, mails_to
from vomes.members.accounts import is_confirmed, register
from vomes.members.models import Account

pytestmark = pytest.mark.django_db
NEW_PASSWORD = "four quite unrelated words"


def sign_in(client, email, password=PASSWORD):
    return client.post(reverse("account_login"), {"login": email, "password": password})


def test_a_member_signs_in_with_their_email_in_any_case_and_out_again(client, member):
    sign_in(client, "MIA@Example.org")
    assert get_user(client) == member.account
    client.post(reverse("account_logout"))
    assert not get_user(client).is_authenticated


def test_a_failed_sign_in_reads_the_same_for_any_address_and_only_mail_tells_the_step(client, member):
    register("ada@example.org", "Ada", "")
    emails = ["mia@example.org", "ada@example.org", "nobody@example.org"]
    assert len({sign_in(client, email, "wrong").context["form"].errors.as_text() for email in emails}) == 1
    assert [len(mails_to(email)) for email in emails] == [0, 1, 0]
    assert "One step is outstanding" in mails_to("ada@example.org")[0].body


def test_an_unconfirmed_account_is_not_let_in_and_is_told_which_step_is_outstanding(client):
    ada = make_person("ada", confirmed=False)
    assert b"Confirm your email" in client.get(sign_in(client, ada.email).url).content
    assert not get_user(client).is_authenticated
    client.post(link_mailed_to(ada.email), {"full_name": "Ada"})
    assert get_user(client) == ada.account


def test_guessing_is_stopped_even_at_the_right_password(client, member):
    for _ in range(5):
        sign_in(client, member.email, "wrong")
    assert b"Too many failed" in sign_in(client, member.email).content


@pytest.mark.parametrize("route", ["members:resend", "account_reset_password"])
def test_asking_for_a_link_does_not_reveal_who_has_an_account(client, member, route):
    register("ada@example.org", "Ada", "")
    emails = ["mia@example.org", "ada@example.org", "nobody@example.org"]
    pages = [client.post(reverse(route), {"email": email}, follow=True) for email in emails]
    assert len({(page.status_code, page.content) for page in pages}) == 1
    assert [len(mails_to(email)) for email in emails] == [1, 1, 0]
    assert not mail.outbox


@pytest.mark.parametrize("route", ["members:resend", "account_reset_password"])
@pytest.mark.parametrize("email", ["ada@example.org", "nobody@example.org"])
def test_asking_for_a_link_is_limited_for_known_and_unknown_alike(client, route, email):
    register("ada@example.org", "Ada", "")
    for _ in range(11):
        response = client.post(reverse(route), {"email": email})
    assert b"too many attempts" in response.content.lower()


@pytest.mark.parametrize("route", ["members:resend", "account_reset_password"])
def test_someone_on_an_imported_list_gets_in_and_stays_the_same_member(client, route):
    listed = make_member("ada@kth", email="Ada@example.org")
    client.post(reverse(route), {"email": "ada@example.org"})
    client.post(link_mailed_to(listed.email), {"full_name": "Ada", "password": PASSWORD})
    assert get_user(client).member == listed
    assert is_confirmed(listed)


def test_a_password_is_reset_by_a_link_that_works_once(client, member, client_of):
    other_browser = client_of(member)
    client.post(reverse("account_reset_password"), {"email": member.email})
    link = link_mailed_to(member.email)
    client.post(client.get(link).url, {"password1": NEW_PASSWORD, "password2": NEW_PASSWORD})
    assert get_user(client).check_password(NEW_PASSWORD)
    assert not get_user(other_browser).is_authenticated
    assert "password has been changed" in mails_to(member.email)[-1].body
    assert b"already been used" in Client().get(link, follow=True).content


def test_there_is_no_open_sign_up(client):
    client.post(reverse("account_signup"), {"email": "ada@example.org", "password1": PASSWORD})
    assert not Account.objects.exists()


def test_a_new_email_counts_only_when_its_link_is_followed_by_the_same_account(
    client, member, outsider, client_of
):
    sign_in(client, member.email)
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    client.post(reverse("members:email"), {"email": "Mia@kth.example"})
    link = link_mailed_to("mia@kth.example")
    assert client_of(outsider).post(link).status_code == 403
    assert client.get(link).status_code == 200
    assert Account.objects.get(member=member).email == "mia@example.org"

    client.post(link)
    assert "Mia@kth.example" in mails_to("mia@example.org")[-1].body
    assert sign_in(Client(), "mia@kth.example").status_code == 302
    assert sign_in(Client(), "mia@example.org").status_code == 200


def test_an_email_that_has_an_account_cannot_be_taken(client, member, outsider):
    sign_in(client, member.email)
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    client.post(reverse("members:email"), {"email": outsider.email})
    assert b"has an account of its own" in client.post(link_mailed_to(outsider.email), follow=True).content
    assert Account.objects.get(member=member).email == "mia@example.org"


@pytest.mark.parametrize("route", ["members:email", "members:erase"])
def test_a_browser_left_signed_in_has_to_give_the_password_again(member, client_of, route):
    assert client_of(member).get(reverse(route)).url.startswith(reverse("account_reauthenticate"))


def test_someone_with_only_single_sign_on_confirms_by_a_mailed_code(member, client_of):
    member.account.set_unusable_password()
    member.account.save()
    client = client_of(member)
    asking = client.get(reverse("members:erase")).url
    entering = client.post(asking, {"action": "request", "recipient": member.email}, follow=True)
    code = mails_to(member.email)[-1].body.split("\n\n")[1]
    client.post(entering.request["PATH_INFO"], {"code": code})
    assert client.get(reverse("members:erase")).status_code == 200
