import json

import pytest

from tests.api import api_client
from tests.cast import acting, make_member, make_person
from tests.mailbox import mails_to
from tests.query_counts import queries_of
from vomes.audit.models import AuditEntry
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.groups import joining, structure
from vomes.groups.lookups import groups_by_member
from vomes.groups.models import Group, GroupManager, GroupMembership, GroupRequest
from vomes.members.actors import COMMAND_LINE, SYSTEM
from vomes.members.download import personal_data
from vomes.members.erasure import erase
from vomes.members.linking import merge_members
from vomes.members.models import Member
from vomes.organizations import memberships
from vomes.organizations.models import Membership

PRODUCTION = "/astro/higgs/ml/Role=production"


@pytest.fixture
def role(vo):
    return structure.create_group(SYSTEM, vo, PRODUCTION)


@pytest.fixture
def higgs(vo, role):
    return vo.groups.get(name="/astro/higgs")


@pytest.fixture
def manager(vo, higgs):
    max_ = Membership.objects.create(vo=vo, member=make_person("max")).member
    return structure.add_manager(SYSTEM, higgs, max_).member


def groups_of(vo, member):
    return [group.name for group in groups_by_member(vo).get(member.pk, [])]


def test_joining_reaches_the_parents_and_leaving_the_children(vo, member, role):
    lookalike = structure.create_group(SYSTEM, vo, "higgs/ml2")
    joining.add_member(SYSTEM, role, member)
    assert groups_of(vo, member) == ["/astro/higgs", "/astro/higgs/ml", PRODUCTION]
    joining.add_member(SYSTEM, lookalike, member)
    joining.remove_member(acting(member), vo.groups.get(name="/astro/higgs/ml"), member)
    assert groups_of(vo, member) == ["/astro/higgs", "/astro/higgs/ml2"]
    assert AuditEntry.objects.latest("pk").before == {"groups": f"/astro/higgs/ml, {PRODUCTION}"}


def test_names_differ_by_more_than_case_and_keep_their_parents_spelling(vo, role):
    with pytest.raises(Conflict):
        structure.create_group(SYSTEM, vo, "Higgs")
    assert structure.create_group(SYSTEM, vo, "HIGGS/Top").name == "/astro/higgs/Top"
    assert (role.path, role.role) == (["higgs", "ml"], "production")


def test_deleting_a_group_takes_all_below_it_and_leaves_the_members(vo, member, role, higgs):
    joining.add_member(SYSTEM, role, member)
    structure.delete_group(SYSTEM, higgs)
    assert (vo.groups.count(), vo.memberships.in_good_standing().count()) == (0, 1)


def test_a_manager_keeps_one_list_and_only_while_in_good_standing(vo, member, outsider, role, higgs, manager):
    joining.add_member(acting(manager), higgs, member)
    with pytest.raises(Refusal, match="Only a member of Astro"):
        joining.add_member(acting(manager), higgs, outsider)
    for forbidden in (
        lambda: joining.add_member(acting(manager), role, manager),
        lambda: structure.add_manager(acting(manager), higgs, member),
        lambda: structure.delete_group(acting(manager), higgs),
        lambda: joining.remove_member(acting(outsider), higgs, member),
    ):
        with pytest.raises(Forbidden):
            forbidden()
    memberships.suspend(SYSTEM, vo.memberships.get(member=manager), "Away")
    with pytest.raises(Forbidden):
        joining.remove_member(acting(manager), higgs, member)


def test_standing_governs_groups_and_coming_back_brings_no_role(vo, higgs, role, manager):
    joining.add_member(SYSTEM, role, manager)
    membership = vo.memberships.get(member=manager)
    memberships.suspend(SYSTEM, membership, "Away")
    assert (GroupMembership.objects.count(), GroupMembership.objects.in_good_standing().count()) == (3, 0)
    memberships.restore(SYSTEM, membership)
    assert GroupMembership.objects.in_good_standing().count() == 3
    memberships.leave(acting(manager), membership)
    memberships.admit(SYSTEM, vo, manager)
    assert (groups_of(vo, manager), GroupManager.objects.count()) == ([], 0)


def test_a_member_asks_and_the_manager_answers_on_the_pages(
    vo, member, administrator, higgs, role, manager, client_of
):
    mia, max_ = client_of(member), client_of(manager)
    for group in higgs, role:
        mia.post(f"/me/vo/astro/groups/{group.pk}/ask/", {"text": "For my <thesis>"})
    assert mails_to(manager.email)[-1].subject == "Mia asks to join /astro/higgs"
    assert [mail.subject for mail in mails_to(administrator.email)] == [f"Mia asks to join {PRODUCTION}"]
    assert "For my &lt;thesis&gt;" in max_.get(f"/vo/astro/groups/{higgs.pk}/").text
    assert max_.get(f"/vo/astro/groups/{role.pk}/").status_code == 403
    max_.post(f"/vo/astro/groups/{higgs.pk}/requests/{member.pk}/grant/")
    client_of(administrator).post(
        f"/vo/astro/groups/{role.pk}/requests/{member.pk}/refuse/", {"reason": "Not yet"}
    )
    assert (groups_of(vo, member), GroupRequest.objects.count()) == (["/astro/higgs"], 0)
    assert "Not yet" in mails_to(member.email)[-1].body


def test_merge_download_and_erasure_cover_groups(vo, member, role, higgs):
    twin = Membership.objects.create(vo=vo, member=make_member("mia@beta")).member
    joining.add_member(SYSTEM, higgs, member)
    joining.add_member(SYSTEM, role, twin)
    merge_members(COMMAND_LINE, member, twin)
    assert groups_of(vo, member) == ["/astro/higgs", "/astro/higgs/ml", PRODUCTION]
    data = json.loads("".join(personal_data(member)))
    assert PRODUCTION in [row["group__name"] for row in data["groups.GroupMembership.member"]]
    erase(SYSTEM, member)
    assert not GroupMembership.objects.exists()


def test_all_of_it_works_by_api(vo, other_vo, member, administrator, outsider):
    alice, mia = (
        api_client("read", "manage", by=administrator, vo=vo),
        api_client("read", "manage", by=member),
    )
    made = alice.post("/api/v1/vos/astro/groups/", {"name": "higgs"}).json()
    group = f"/api/v1/vos/astro/groups/{made['id']}/"
    assert alice.patch(group, {"description": "H"}).json() == made | {"description": "H"}
    assert mia.post(f"{group}requests/", {}).status_code == 201
    assert mia.post(f"{group}requests/{member.pk}/answer/", {"grant": True}).status_code == 403
    assert mia.post(f"{group}members/", {"member": member.pk}).status_code == 403
    assert mia.get(f"{group}members/").status_code == 403
    assert alice.post(f"{group}requests/{member.pk}/answer/", {"grant": True}).status_code == 204
    assert alice.post(f"{group}managers/", {"member": member.pk}).status_code == 201
    assert [row["member"]["name"] for row in mia.get(f"{group}members/").json()["results"]] == ["mia"]
    oscar = api_client("read", "manage", by=outsider, vo=other_vo)
    assert oscar.delete(group.replace("astro", "bio")).status_code == 404
    assert mia.delete(f"{group}members/{member.pk}/").status_code == alice.delete(group).status_code == 204


@pytest.mark.slow
def test_lists_take_as_many_queries_for_10000_members_and_500_groups_as_for_one(
    vo, administrator, higgs, manager, client_of
):
    joining.add_member(SYSTEM, higgs, manager)
    alice, api = client_of(administrator), api_client("read")
    pages = ["groups/", f"groups/{higgs.pk}/", "members/"]

    def counts():
        return [
            *(queries_of(alice.get, f"/vo/astro/{page}") for page in [*pages, "members.csv"]),
            *(
                queries_of(api.get, f"/api/v1/vos/astro/{page}")
                for page in [*pages, f"groups/{higgs.pk}/members/"]
            ),
            queries_of(groups_by_member, vo),
        ]

    few = counts()
    members = Member.objects.bulk_create(Member(name=f"m{number}") for number in range(10_000))
    Membership.objects.bulk_create(Membership(vo=vo, member=member) for member in members)
    groups = Group.objects.bulk_create(Group(vo=vo, name=f"/astro/z{number}") for number in range(500))
    joining.add_many(SYSTEM, vo, {member: [higgs, groups[member.pk % 500]] for member in members})
    assert counts() == few


def test_an_applicant_asks_for_a_group_and_its_manager_hears_once_they_are_admitted(
    vo, higgs, manager, outsider, administrator, client_of
):
    client = client_of(outsider)
    form = client.get("/vo/astro/apply/").text
    assert "/astro/higgs/ml" in form
    assert "Role=" not in form
    client.post("/vo/astro/apply/", {"purpose": "Top quarks.", "groups": ["/astro/higgs"]})
    assert "/astro/higgs" in client_of(administrator).get(f"/vo/astro/queue/{vo.applications.get().pk}/").text
    assert not any("asks to join" in mail.subject for mail in mails_to(manager.email))
    memberships.admit(SYSTEM, vo, outsider)
    assert mails_to(manager.email)[-1].subject == f"{outsider} asks to join /astro/higgs"
    assert not higgs.memberships.exists()


def test_a_member_sees_and_withdraws_their_own_request_by_page_and_api(vo, higgs, member, manager, client_of):
    mia, groups = api_client("read", "manage", by=member), "/api/v1/vos/astro/groups/"
    joining.add_member(SYSTEM, structure.create_group(SYSTEM, vo, "top"), member)
    assert [row["name"] for row in mia.get(f"{groups}?is_mine=true").json()["results"]] == ["/astro/top"]
    joining.ask_to_join(acting(member), higgs)
    assert mia.get(f"{groups}{higgs.pk}/").json()["is_asked"]
    own = f"{groups}{higgs.pk}/requests/{member.pk}/"
    assert api_client("manage", by=manager).delete(own).status_code == 403
    assert mia.delete(own).status_code == 204
    joining.ask_to_join(acting(member), higgs)
    client_of(member).post(f"/me/vo/astro/groups/{higgs.pk}/withdraw/")
    assert not higgs.requests.exists()


def test_a_merge_leaves_no_request_for_a_group_that_they_are_in(vo, higgs, member):
    joining.ask_to_join(acting(member), higgs)
    old = memberships.admit(SYSTEM, vo, make_member("mia@cluster")).member
    joining.add_member(SYSTEM, higgs, old)
    merge_members(COMMAND_LINE, member, old)
    assert (groups_of(vo, member), higgs.requests.count()) == (["/astro/higgs"], 0)


def test_a_request_lets_in_a_manager_who_has_never_signed_in(vo, higgs, member):
    listed = memberships.admit(SYSTEM, vo, make_member("lee", email="lee@example.org")).member
    structure.add_manager(SYSTEM, higgs, listed)
    joining.ask_to_join(acting(member), higgs)
    assert "/accounts/confirm/" in mails_to(listed.email)[-1].body
