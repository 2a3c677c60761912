import pytest
from django.contrib.auth import get_user
from django.test import Client
from django.urls import reverse

from tests.cast import PASSWORD, acting
from tests.clock import Calendar
from tests.mailbox import link_mailed_to, mails_to
from tests.query_counts import queries_of
from vomes.errors import Refusal
from vomes.members.actors import SYSTEM
from vomes.members.models import Account
from vomes.organizations.invitations import invite, read_addresses, resend_invitation
from vomes.organizations.memberships import admit, remove
from vomes.organizations.usage import publish_usage_policy

DETAILS = {"full_name": "Ada Lovelace", "password": PASSWORD}
PAGE = "/vo/astro/invitations/"


@pytest.fixture
def link(vo, administrator):
    invite(acting(administrator), vo, ["Ada@example.org"])
    return link_mailed_to("ada@example.org")


def test_addresses_are_read_from_a_to_line_or_a_spreadsheet():
    text = '"Lovelace, Ada" <ada@a.org>; o\'brien@b.org,c@c.org\r\n\r\nBo Ek\tbo@d.org\tKTH\nmailto:e@e.org'
    assert read_addresses(text) == ["ada@a.org", "o'brien@b.org", "c@c.org", "bo@d.org", "e@e.org"]


def test_a_list_skips_members_repeats_and_those_already_invited(link, member, administrator, client_of):
    emails = "bo@example.org BO@example.org MIA@example.org ada@example.org"
    page = client_of(administrator).post(PAGE, {"emails": emails}, follow=True)
    assert b"1 invited, 1 already in the VO, 1 already invited." in page.content
    assert [len(mails_to(f"{name}@example.org")) for name in ("bo", "mia", "ada")] == [1, 0, 1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("bo@example.org\nada.example.org", "Line 2"),
        ("bo@example.org ada@", "“ada@” is not"),
        ("a@b.org " * 2001, "1 to 2,000"),
    ],
    ids=["no address", "bad address", "too many"],
)
def test_one_bad_address_refuses_the_whole_list(vo, text, cause):
    with pytest.raises(Refusal, match=cause):
        invite(SYSTEM, vo, read_addresses(text))
    assert not vo.invitations.exists()


def test_a_newcomer_who_accepts_has_an_account_a_signature_and_a_membership(vo, link, client):
    publish_usage_policy(SYSTEM, vo, "Be kind.", 30)
    assert b"Be kind." in client.get(link).content
    client.post(link, DETAILS | {"version": 1})
    assert vo.memberships.in_good_standing().get().member == get_user(client).member
    assert vo.next_steps in mails_to("ada@example.org")[-1].body
    assert Client().post(link, DETAILS).status_code == 410


def test_a_policy_published_while_the_page_was_open_has_to_be_read(vo, link, client):
    publish_usage_policy(SYSTEM, vo, "Be kind.", 30)
    page = client.post(link, DETAILS)
    assert b"just changed" in page.content
    assert not Account.objects.filter(email="ada@example.org").exists()
    client.post(link, DETAILS | {"version": page.context["form"]["version"].value()})
    assert vo.memberships.in_good_standing().exists()


def test_someone_with_an_account_has_to_be_signed_in_as_it(vo, outsider, member, client, client_of):
    invite(SYSTEM, vo, [outsider.email])
    link = link_mailed_to(outsider.email)
    assert client.post(link, DETAILS).url.startswith(reverse("account_login"))
    assert client_of(member).post(link).status_code == 403
    assert not outsider.memberships.exists()
    client_of(outsider).post(link)
    assert outsider.memberships.get().standing == "active"


def test_an_expired_invitation_admits_nobody_until_it_is_sent_again(vo, link, client, time_machine):
    Calendar(time_machine).go_to(30)
    assert client.post(link, DETAILS).status_code == 410
    resend_invitation(SYSTEM, vo.invitations.get())
    client.post(link_mailed_to("ada@example.org"), DETAILS)
    assert vo.memberships.exists()


def test_only_its_own_vo_revokes_an_invitation_which_then_admits_nobody(
    vo, link, administrator, outsider, client_of
):
    number = vo.invitations.get().pk
    assert client_of(outsider).post(f"/vo/bio/invitations/{number}/revoke/").status_code == 404
    client_of(administrator).post(f"{PAGE}{number}/revoke/")
    assert Client().post(link, DETAILS).status_code == 410


def test_an_old_invitation_does_not_let_a_removed_member_back_in(vo, outsider, client_of):
    invite(SYSTEM, vo, [outsider.email])
    link = link_mailed_to(outsider.email)
    remove(SYSTEM, admit(SYSTEM, vo, outsider), "Mining")
    assert client_of(outsider).post(link).status_code == 410


def test_inviting_and_listing_cost_the_same_queries_for_10_and_2000(vo, administrator, client_of):
    browser, counts = client_of(administrator), []
    for size in (10, 2000):
        emails = "\n".join(f"u{size}.{number}@example.org" for number in range(size))
        counts.append(queries_of(browser.post, PAGE, {"emails": emails}, follow=True))
    assert counts[0] == counts[1]
    assert vo.invitations.count() == 2010
