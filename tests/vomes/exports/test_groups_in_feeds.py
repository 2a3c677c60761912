import pytest
from aarc_entitlement import G069
from django.core.management import call_command
from django.test import Client

from tests.api import api_client, make_secret
from tests.cast import make_member
from tests.certificates import give_certificate, site_client, soap_call, subjects_in_soap, voms_path
from vomes.exports.entitlements import entitlements_of
from vomes.groups.joining import add_member
from vomes.groups.structure import create_group
from vomes.members.actors import SYSTEM

PRODUCTION = "/astro/higgs/Role=production"


@pytest.fixture(autouse=True)
def namespace(settings):
    settings.VOMES_ENTITLEMENT_NAMESPACE = "urn:geant:example.org"
    settings.VOMES_ENTITLEMENT_AUTHORITY = "ci"


@pytest.fixture
def role(vo, member):
    """Mia has the role, Hal is only in its group, and Ned in neither."""
    role = create_group(SYSTEM, vo, PRODUCTION)
    hal, ned = (vo.memberships.create(member=make_member(name)).member for name in ("hal", "ned"))
    add_member(SYSTEM, role, member)
    add_member(SYSTEM, vo.groups.get(name="/astro/higgs"), hal)
    for each in (member, hal, ned):
        give_certificate(each, f"/CN={each.name}")
    return role


def holders(vo, name):
    """Return who is in a group, after checking that every feed says the same."""
    group, site, voms = vo.groups.get(name=name), site_client(vo=vo), voms_path(vo, make_secret("export"))
    lines = site.get("/vo/astro/grid-mapfile", {"group": name}).text.splitlines()
    subjects = [line.split('"')[1] for line in lines]
    assert subjects_in_soap(Client().get(voms, {"method": "getGridmapUsers", "container": name})) == subjects
    assert subjects_in_soap(Client().post(voms, soap_call(f"<in0>{name}</in0>"), "text/xml")) == subjects
    key = f"astro~{group.pk}"
    users = site.get("/scim/v2/Users").json()["Resources"]
    filtered = site.get("/scim/v2/Users", {"filter": f'groups.display eq "{name[1:]}"'}).json()["Resources"]
    wanted = G069(f"urn:geant:example.org:group:{name[1:].replace('/', ':').replace('Role', 'role')}")
    names = [subject.removeprefix("/CN=") for subject in subjects]
    for found in (
        [each["display"] for each in site.get(f"/scim/v2/Groups/{key}").json()["members"]],
        [each["display"] for each in site.get(f"/scim/Groups/{key}/members").json()["Resources"]],
        [user["userName"] for user in filtered],
        [user["userName"] for user in users if key in [each["value"] for each in user["groups"]]],
        [
            user["userName"]
            for user in users
            if any(G069(each["value"]).satisfies(wanted) for each in user["entitlements"])
        ],
    ):
        assert sorted(found) == names
    return names


def test_every_feed_gives_a_groups_members_while_they_are_in_good_standing(vo, member, role):
    assert (holders(vo, "/astro/higgs"), holders(vo, PRODUCTION)) == (["hal", "mia"], ["mia"])
    member.memberships.update(status="suspended")
    assert (holders(vo, "/astro/higgs"), holders(vo, PRODUCTION)) == (["hal"], [])


def test_standing_in_another_vo_keeps_no_group_alive(vo, other_vo, member, role):
    member.memberships.update(status="suspended")
    other_vo.memberships.create(member=member)
    assert "astro" not in site_client().get(f"/scim/v2/Users/{member.pk}").text


def test_a_token_for_another_vo_learns_nothing_of_the_groups(other_vo, member, role):
    other_vo.memberships.create(member=member)
    site = site_client(vo=other_vo)
    for base in ("/scim/v2", "/scim"):
        assert "astro" not in site.get(f"{base}/Users").text + site.get(f"{base}/Groups").text
    assert site.get(f"/scim/Groups/astro~{role.pk}/members").status_code == 404


def test_the_command_takes_a_role_and_an_unknown_group_is_an_error(role, capsys):
    call_command("export_gridmap", vo="astro", group=PRODUCTION, account="prod")
    assert capsys.readouterr().out == '"/CN=mia" prod\n'
    assert site_client().get("/vo/astro/grid-mapfile?group=higs").status_code == 400


def test_roles_called_admin_or_member_leave_the_vos_own_entitlement_as_it_is(vo, member, role):
    for name in ("/astro/Role=admin", "/astro/Role=member"):
        add_member(SYSTEM, create_group(SYSTEM, vo, name), member)
    ned = vo.memberships.get(member__name="ned").member_id
    own, *others = (
        f"urn:geant:example.org:group:astro:{rest}#ci"
        for rest in ("role=member", "role=admin", "higgs:role=member", "higgs:role=production")
    )
    found = entitlements_of([member.pk, ned])
    assert (found[ned], found[member.pk][0]) == ([own], own)
    assert sorted(found[member.pk][1:]) == sorted(others)
    assert others[-1] in api_client("read", "export").get("/api/v1/members/?login=mia").text


@pytest.mark.parametrize("text", ["jana cerna", "JANA ČERNÁ"])
def test_a_display_name_is_found_whatever_its_case_and_accents(member, text):
    member.full_name = "Jana Černá"
    member.save()
    found = site_client().get("/scim/v2/Users", {"filter": f'displayName eq "{text}"'}).json()
    assert [user["userName"] for user in found["Resources"]] == ["mia"]


def test_groups_are_found_by_name_and_by_member(member, role):
    def names(text):
        found = site_client().get("/scim/v2/Groups", {"filter": text}).json()
        return [group["displayName"] for group in found["Resources"]]

    assert names('displayName eq "Astro/Híggs"') == ["astro/higgs"]
    assert names(f'members eq "{member.pk}"') == ["astro", "astro/higgs", "astro/higgs/Role=production"]
