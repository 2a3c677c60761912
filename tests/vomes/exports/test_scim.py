import pytest
from aarc_entitlement import G002, G069
from django.core.handlers.wsgi import WSGIHandler
from django.core.signals import request_finished, request_started
from django.db import close_old_connections
from scim2_client.engines.wsgi import WSGISCIMClient
from scim2_models import SearchRequest

from tests.api import make_secret
from tests.cast import make_member
from tests.certificates import INDIGO, give_certificate, site_client
from vomes.exports.entitlements import entitlements_of
from vomes.members.models import Member
from vomes.organizations.models import Membership


@pytest.fixture
def real_client(db):
    # As Django's own test client does, so that a request leaves the test's transaction open.
    for signal in (request_started, request_finished):
        signal.disconnect(close_old_connections)
    headers = {"Authorization": f"Bearer {make_secret('export')}"}
    yield WSGISCIMClient(WSGIHandler(), "http://testserver/scim/v2", headers)
    for signal in (request_started, request_finished):
        signal.connect(close_old_connections)


def user_names(site, **query):
    return [user["userName"] for user in site.get("/scim/v2/Users", query).json()["Resources"]]


def test_scim2_client_discovers_the_service_and_reads_users_and_groups(real_client, member):
    give_certificate(member, "/O=Acme, Inc./CN=Mia", issuer="/DC=org/CN=CA")
    Membership.objects.create(vo=member.memberships.get().vo, member=make_member("007"))
    real_client.discover()
    user_model, group_model = (real_client.get_resource_model(name) for name in ("User", "Group"))

    assert real_client.query(user_model).total_results == 2
    (mia,) = real_client.query(
        user_model, query_parameters=SearchRequest(filter='userName eq "MIA"')
    ).resources
    assert (mia.emails[0].value, mia.groups[0].display) == ("mia@example.org", "astro")
    assert real_client.query(user_model, mia.id).model_dump()[INDIGO]["certificates"] == [
        {"subjectDn": r"CN=Mia,O=Acme\, Inc.", "issuerDn": "CN=CA,DC=org"}
    ]
    assert [each.display for each in real_client.query(group_model, "astro").members] == ["mia", "007"]


def test_250_members_come_as_100_100_and_50_each_once_with_the_total(vo):
    members = Member.objects.bulk_create(Member(name=f"user{number}") for number in range(250))
    Membership.objects.bulk_create(Membership(vo=vo, member=each) for each in members)
    site = site_client()
    pages = [site.get("/scim/v2/Users", {"startIndex": at, "count": 100}).json() for at in (1, 101, 201, 251)]
    assert [(page["itemsPerPage"], page["totalResults"]) for page in pages] == [
        (size, 250) for size in (100, 100, 50, 0)
    ]
    assert len({user["id"] for page in pages for user in page["Resources"]}) == 250
    assert user_names(site, startIndex=-4, count=1) == ["user0"]
    assert user_names(site, count=-1) == []


def test_both_lists_are_sent_even_when_empty(vo):
    Membership.objects.create(vo=vo, member=make_member("bare"))
    (user,) = site_client().get("/scim/v2/Users").json()["Resources"]
    assert (user["emails"], user[INDIGO]["certificates"]) == ([], [])


def test_a_token_for_one_vo_learns_nothing_of_the_others(vo, other_vo, member, outsider):
    for each in (member, outsider):
        Membership.objects.create(vo=other_vo, member=each)
    site = site_client(vo=vo)
    assert "bio" not in site.get("/scim/v2/Users").text + site.get("/scim/v2/Groups").text
    assert user_names(site, filter='groups.display eq "bio"') == []
    assert user_names(site_client(), filter='groups.display eq "bio"') == ["mia", "oscar"]
    assert site.get(f"/scim/v2/Users/{outsider.pk}").status_code == 404
    assert site.get("/scim/v2/Groups/bio").status_code == 404


def test_a_certificate_valid_in_one_vo_is_not_sent_along_with_another_group(vo, other_vo, member):
    def certificates(site):
        return site.get(f"/scim/v2/Users/{member.pk}").json()[INDIGO]["certificates"]

    give_certificate(member, "/CN=Mia", only_vo=vo)
    assert len(certificates(site_client())) == 1
    Membership.objects.create(vo=other_vo, member=member)
    assert certificates(site_client()) == certificates(site_client(vo=other_vo)) == []
    assert len(certificates(site_client(vo=vo))) == 1


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ('emails.value EQ "MIA@example.org" and active eq true', ["mia"]),
        ('urn:ietf:params:scim:schemas:core:2.0:User:userName eq "mia"', ["mia"]),
        ('userName eq "mia" and active eq false', []),
        ('userName eq "m%"', []),
        ('id eq "99999999999999999999999"', []),
    ],
)
def test_eq_filters_pick_users(member, text, found):
    assert user_names(site_client(), filter=text) == found


@pytest.mark.parametrize(
    "text",
    ["", 'userName co "m"', 'password eq "x"', 'id eq "1" or id eq "2"', 'id eq "1" and ', r'id eq "\ud800"'],
)
def test_any_other_filter_is_refused_and_never_ignored(member, text):
    response = site_client().get("/scim/v2/Users", {"filter": text})
    assert (response.status_code, response.json()["scimType"]) == (400, "invalidFilter")


def test_attributes_can_be_asked_for_or_left_out(member):
    site = site_client()
    assert set(site.get(f"/scim/v2/Users/{member.pk}?attributes=userName").json()) == {
        "schemas",
        "id",
        "userName",
    }
    assert "members" not in site.get("/scim/v2/Groups/astro?excludedAttributes=members").json()


def test_writes_and_wrong_addresses_get_errors_in_the_shape_of_scim(member):
    site = site_client()
    responses = [
        site.delete(f"/scim/v2/Users/{member.pk}"),
        site.get("/scim/v2/Me"),
        site.get("/scim/v2/Users?count=x"),
    ]
    assert [(each.status_code, each.json()["status"]) for each in responses] == [
        (405, "405"),
        (404, "404"),
        (400, "400"),
    ]


def test_entitlements_follow_the_aarc_guidelines(member, outsider, settings):
    (by_default,) = entitlements_of([member.pk])[member.pk]
    assert G002(by_default, strict=True).get_part("group") == "astro"
    settings.VOMES_ENTITLEMENT_NAMESPACE = "urn:geant:example.org"
    settings.VOMES_ENTITLEMENT_AUTHORITY = "vomes.example.org"
    expected = "urn:geant:example.org:group:astro:role=member#vomes.example.org"
    assert entitlements_of([member.pk, outsider.pk]) == {member.pk: [expected], outsider.pk: []}
    (sent,) = site_client().get(f"/scim/v2/Users/{member.pk}").json()["entitlements"]
    assert G069(sent["value"]).satisfies(G069("urn:geant:example.org:group:astro"))
