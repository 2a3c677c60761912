import pytest

from reputation.models import Reputation
from tests.cast import acting, make_member
from vomes.audit.log import record
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.members.actors import SYSTEM
from vomes.members.linking import link_login, merge_members, unlink_login
from vomes.members.lookups import find_member
from vomes.members.models import Account, Login, Member
from vomes.members.signals import logins_moved
from vomes.organizations.memberships import admit
from vomes.organizations.models import Administrator, Membership


@pytest.fixture
def moved():
    heard = []
    logins_moved.connect(listener := lambda member_ids, **_: heard.append(set(member_ids)))
    yield heard
    logins_moved.disconnect(listener)


def test_the_person_survives_a_merge_and_gets_all_that_the_other_had(member, other_vo, moved):
    other = make_member("m.ek@kth", is_provider=True)
    ids = {member.pk, other.pk}
    Membership.objects.create(vo=other_vo, member=other)
    record(SYSTEM, "something.happened", "Something", subject=other)
    assert merge_members(SYSTEM, other, member) == member == Member.objects.get()
    assert (member.name, member.is_provider) == ("mia", True)
    assert sorted(member.logins.values_list("name", flat=True)) == ["m.ek@kth", "mia"]
    assert member.memberships.count() == 2
    assert member.audit_entries.filter(action="something.happened").exists()
    assert moved == [ids]


def test_where_both_have_the_same_row_one_is_kept(vo, other_vo, administrator):
    other = make_member("alice@kth")
    for where in (vo, other_vo):
        Administrator.objects.create(vo=where, member=other)
    for each in (other, administrator):
        Reputation.objects.create(member=each, method="classic", value=0.5, interactions=1, partner_count=1)
    merge_members(SYSTEM, administrator, other)
    assert sorted(administrator.administrations.values_list("vo__slug", flat=True)) == ["astro", "bio"]


@pytest.mark.parametrize(
    ("own", "others", "merged"),
    [
        ({"status": "active"}, {"status": "suspended"}, "suspended"),
        ({"status": "suspended"}, {"status": "active"}, "suspended"),
        ({"status": "active"}, {"status": "left", "ended_suspended": True}, "suspended"),
        ({"status": "left"}, {"status": "left", "ended_suspended": True}, "suspended"),
        ({"status": "left"}, {"status": "active"}, "active"),
    ],
)
def test_a_suspension_survives_a_merge(vo, member, own, others, merged):
    member.memberships.update(**own)
    other = Membership.objects.create(vo=vo, member=make_member("m.ek@kth"), **others).member
    merge_members(SYSTEM, member, other)
    assert admit(SYSTEM, vo, member).status == merged
    assert Membership.objects.count() == 1


def test_merging_two_people_keeps_one_account_and_never_drops_an_operators(member, outsider, operator):
    merge_members(SYSTEM, member, outsider)
    assert sorted(Account.objects.values_list("email", flat=True)) == ["mia@example.org", "olga@example.org"]
    with pytest.raises(Refusal, match="is an operator"):
        merge_members(SYSTEM, member, operator)
    with pytest.raises(Refusal, match="same member"):
        merge_members(SYSTEM, member, member)


def test_a_login_taken_from_a_person_takes_nothing_else_and_leaves_them_a_name(member, outsider, moved):
    link_login(SYSTEM, member, "oscar")
    outsider.refresh_from_db()
    assert find_member("oscar") == member
    assert find_member(outsider.name) == outsider
    assert (member.administrations.count(), outsider.administrations.count()) == (0, 1)
    assert moved == [{member.pk, outsider.pk}]


def test_an_unlinked_login_is_a_member_again_and_is_the_same_login(member, moved):
    login = make_member("m.ek@kth").logins.get()
    link_login(SYSTEM, member, "m.ek@kth")
    with pytest.raises(Conflict):
        link_login(SYSTEM, member, "m.ek@kth")
    alone = unlink_login(SYSTEM, login)
    assert (alone.name, alone.logins.get()) == ("m.ek@kth", login)
    assert moved[-1] == {member.pk, alone.pk}
    with pytest.raises(Refusal, match="own name"):
        unlink_login(SYSTEM, login)


def test_a_vo_administrator_cannot_link_unlink_or_merge(member, administrator):
    actor, login = acting(administrator), Login.objects.create(name="m.ek@kth", member=member)
    with pytest.raises(Forbidden):
        link_login(actor, administrator, login.name)
    with pytest.raises(Forbidden):
        unlink_login(actor, login)
    with pytest.raises(Forbidden):
        merge_members(actor, administrator, member)
