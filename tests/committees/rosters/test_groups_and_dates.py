from datetime import UTC, datetime

import pytest
from django.core.management import call_command

from committees.rosters.undo import take_back
from tests.cast import make_person
from tests.rosters import import_list, voms_export, voms_user
from vomes.errors import Refusal
from vomes.groups import joining, structure
from vomes.groups.lookups import groups_by_member
from vomes.members.actors import COMMAND_LINE, SYSTEM
from vomes.members.linking import merge_members
from vomes.members.models import Member
from vomes.organizations.vos import update_vo

LIST = "member,groups\nann,/astro/higgs/Role=production; top\nbob,/astro/Role=pilot /astro/higgs\n"
MARCH = datetime(2199, 3, 31, 23, 59, 59, tzinfo=UTC)


def groups(vo):
    names = dict(Member.objects.values_list("pk", "name"))
    return {
        names[member]: [group.name for group in theirs] for member, theirs in groups_by_member(vo).items()
    }


def test_a_list_creates_its_groups_and_undo_takes_them_back(vo):
    roster = import_list(vo, LIST)
    assert groups(vo) == {
        "ann": ["/astro/higgs", "/astro/higgs/Role=production", "/astro/top"],
        "bob": ["/astro/Role=pilot", "/astro/higgs"],
    }
    assert (roster.counts["groups"], import_list(vo, LIST).pk) == (4, None)
    take_back(COMMAND_LINE, roster)
    assert (groups(vo), vo.groups.count()) == ({}, 0)


def test_undo_keeps_the_parents_of_what_was_added_since(vo):
    import_list(vo, "member\nann\nbob\n")
    roster = import_list(vo, LIST)
    joining.add_member(SYSTEM, structure.create_group(SYSTEM, vo, "higgs/ml"), Member.objects.get(name="bob"))
    take_back(COMMAND_LINE, roster)
    assert groups(vo) == {"bob": ["/astro/higgs", "/astro/higgs/ml"]}
    assert vo.groups.count() == 2


def test_a_list_does_not_put_back_someone_who_was_taken_out(vo):
    import_list(vo, LIST)
    joining.remove_member(SYSTEM, vo.groups.get(name="/astro/higgs"), Member.objects.get(name="ann"))
    assert "was not put back" in import_list(vo, LIST).notes[0]
    assert groups(vo)["ann"] == ["/astro/top"]


def test_nor_does_it_once_they_have_been_merged_into_their_account(vo):
    import_list(vo, LIST)
    ann = merge_members(COMMAND_LINE, make_person("annie"), Member.objects.get(name="ann"))
    joining.remove_member(SYSTEM, vo.groups.get(name="/astro/higgs"), ann)
    import_list(vo, LIST)
    assert groups(vo)[ann.name] == ["/astro/top"]


def test_json_gives_groups_as_a_list(vo):
    import_list(vo, '[{"member": "ann", "groups": ["/astro/higgs", "top"]}, {"member": "bob", "fqans": []}]')
    assert groups(vo) == {"ann": ["/astro/higgs", "/astro/top"]}


def test_a_voms_group_may_be_named_like_the_vo(vo):
    import_list(vo, voms_export(voms_user("Ann", fqans=["/old.vo/astro"])))
    assert list(groups(vo).values()) == [["/astro/astro"]]


def test_our_own_export_keeps_service_accounts(vo, member, administrator, client_of):
    first = import_list(vo, "member,responsible\nrobot,mia\n")
    exported = client_of(administrator).get("/vo/astro/members.csv").text
    take_back(COMMAND_LINE, first)
    import_list(vo, exported)
    assert vo.memberships.get(is_service=True).responsible == member


def test_another_vos_group_is_a_bad_row(vo):
    with pytest.raises(Refusal, match=r"line 2.*groups.*not in this VO"):
        import_list(vo, "member,groups\nann,/bio/cells\n")


def test_a_voms_export_keeps_its_fqans_whatever_the_vo_was_called(vo):
    fqans = ["/old.vo", "/old.vo/Role=NULL/Capability=NULL", "/old.vo/higgs/Role=production"]
    import_list(vo, voms_export(voms_user("Ann", fqans=fqans)))
    assert list(groups(vo).values()) == [["/astro/higgs", "/astro/higgs/Role=production"]]


@pytest.mark.parametrize("date", ["2199-03-31", "31/03/2199", "2199-03-31 00:00:00"])
def test_a_date_is_the_last_day_and_only_an_end_date_is_fixed(vo, date):
    update_vo(SYSTEM, vo, membership_days=100)
    roster = import_list(vo, f"member,expires,End date,Phone,Room\nann,{date},,1,2\nbob,,{date},,\n")
    ann, bob = vo.memberships.order_by("member__name")
    assert (ann.expires_at, ann.ends_at, bob.ends_at, bob.expires_at < MARCH) == (MARCH, None, MARCH, True)
    assert "Phone" in roster.notes[0]
    assert "Room" in roster.notes[0]


def test_our_own_export_comes_back_unchanged_and_moves_to_another_installation(vo, administrator, client_of):
    update_vo(SYSTEM, vo, membership_days=100)
    first = import_list(vo, "member,groups,end date\nann,higgs/Role=production,2199-03-31\nbob,,\n")
    exported = client_of(administrator).get("/vo/astro/members.csv").text
    before = (
        groups(vo),
        list(vo.memberships.order_by("member__name").values_list("expires_at__date", "ends_at")),
    )
    assert import_list(vo, exported).pk is None
    take_back(COMMAND_LINE, first)
    update_vo(SYSTEM, vo, membership_days=None)
    import_list(vo, exported)
    assert (
        groups(vo),
        list(vo.memberships.order_by("member__name").values_list("expires_at__date", "ends_at")),
    ) == before


def test_a_list_names_who_is_responsible_for_a_service_account(vo, member):
    roster = import_list(vo, "member,responsible\nrobot,mia@example.org\nstray,nobody\n")
    assert list(vo.memberships.filter(is_service=True).values_list("member__name", "responsible")) == [
        ("robot", member.pk)
    ]
    assert "not made a service account" in roster.notes[0]
    take_back(COMMAND_LINE, roster)
    assert vo.memberships.get().member == member


@pytest.mark.parametrize(("order", "month"), [("day-first", 4), ("month-first", 3)])
def test_the_date_order_settles_a_date_that_could_be_either(vo, tmp_path, order, month):
    (tmp_path / "list.csv").write_text("member,end date\nann,03/04/2099")
    call_command("import_members", tmp_path / "list.csv", "--vo", "astro", "--date-order", order)
    assert vo.memberships.get().ends_at.month == month
