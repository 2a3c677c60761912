"""A list's email lets its owner inherit a login, and must be no way to take one."""

import pytest
from django.contrib.auth import get_user

from tests.cast import PASSWORD, make_member
from tests.certificates import exported, give_certificate
from tests.mailbox import link_mailed_to
from tests.rosters import import_list, voms_export, voms_user
from vomes.members.confirmation import resend_confirmation
from vomes.members.lookups import find_member
from vomes.organizations.models import Administrator, Membership


def test_whoever_confirms_the_listed_email_is_shown_the_login_and_inherits_it(vo, administrator, client):
    star = make_member("star@kth")
    import_list(vo, "member,email\nstar@kth,ANN@example.org", by=administrator)
    resend_confirmation("ann@example.org")
    link = link_mailed_to("ann@example.org")
    assert "star@kth" in client.get(link).text
    client.post(link, {"full_name": "Ann", "password": PASSWORD})
    ann = get_user(client).member
    assert ann == star == vo.memberships.get().member
    assert (ann.full_name, [(each.name, each.basis) for each in ann.logins.all()]) == (
        "Ann",
        [("star@kth", "vo")],
    )


def test_on_the_operators_list_an_email_that_is_already_confirmed_inherits_at_once(vo, outsider):
    make_member("star@kth")
    import_list(vo, "member,email,role\nstar@kth,oscar@example.org,rep\nnew@kth,oscar@example.org,")
    assert find_member("star@kth") == find_member("new@kth") == outsider
    assert vo.memberships.get().member == vo.representatives.get().member == outsider


@pytest.mark.parametrize("email", ["ALICE@example.org", "alice+grid@example.org"])
def test_an_administrator_cannot_list_a_history_under_their_own_email(vo, administrator, email):
    star = make_member("star@kth")
    roster = import_list(vo, f"member,email\nstar@kth,{email}", by=administrator)
    assert (find_member("star@kth"), find_member("star@kth").email) == (star, "")
    assert "your own email" in roster.notes[0]


def test_no_list_overwrites_an_email_or_a_name(vo, member):
    make_member("bo", email="bo@example.org", full_name="Bo")
    import_list(vo, "member,email,name\nmia,eve@example.org,Eve\nbo,eve@example.org,Eve")
    assert [(each.email, each.full_name) for each in map(find_member, ["mia", "bo"])] == [
        ("mia@example.org", "Mia"),
        ("bo@example.org", "Bo"),
    ]


@pytest.mark.parametrize("email", ["friend@example.org", "mia@example.org"])
@pytest.mark.parametrize("place", [Membership, Administrator, None])
def test_only_the_operator_gives_away_a_provider_or_a_place_in_another_vo(
    vo, other_vo, administrator, member, place, email
):
    star = make_member("star@kth", is_provider=place is None)
    if place:
        place.objects.create(vo=other_vo, member=star)
    roster = import_list(vo, f"member,email\nstar@kth,{email}", by=administrator)
    assert (find_member("star@kth"), find_member("star@kth").email) == (star, "")
    assert "only the operator" in roster.notes[0]
    import_list(vo, f"member,email\nstar@kth,{email}")
    assert find_member("star@kth").email == email


def test_an_administrators_certificates_open_the_sites_of_their_own_vo_only(
    vo, other_vo, administrator, outsider
):
    Membership.objects.create(vo=other_vo, member=outsider)
    import_list(vo, "member,dn\noscar,/CN=Alice", by=administrator)
    assert exported(vo) == ["/CN=Alice"]
    assert exported(other_vo) == []


def test_holding_a_subject_in_one_vo_is_no_way_into_another(vo, other_vo, outsider):
    give_certificate(outsider, "/CN=Ann", only_vo=other_vo)
    import_list(vo, voms_export(voms_user("Ann")))
    assert vo.memberships.get().member.email == "ann@example.org"
