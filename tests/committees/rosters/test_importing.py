from datetime import UTC, datetime, timedelta

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from tests.cast import acting, make_member
from tests.certificates import exported, give_certificate
from tests.rosters import import_list, voms_export, voms_user
from vomes.errors import Forbidden, Refusal
from vomes.exports.certificates import contesting_members, reject_certificate
from vomes.exports.models import Certificate
from vomes.exports.standing import exported_subjects
from vomes.mail.models import Mail
from vomes.members.actors import SYSTEM, Actor
from vomes.members.models import Member
from vomes.organizations.memberships import restore
from vomes.organizations.models import Membership
from vomes.organizations.terms import renew
from vomes.organizations.usage import publish_usage_policy
from vomes.organizations.vos import update_vo

TABLE = """member,name,email,role,weight,dn
ann@kth,Ann O'Néil,Ann@Example.org,admin,,/CN=Ann
007,,,representative,0.5,"CN=Bond,O=Acme\\, Inc."
007,,,,,/CN=James
cy,,cy@example.org,member,,
"""
VOMS = voms_export(
    voms_user("Ann", endTime="2090-01-31T12:00:00", creationTime="2015-05-01T00:00:00"),
    voms_user("Bo", suspended=True, suspensionReason="Mined coins."),
    voms_user("Cy", endTime="2020-01-01T00:00:00"),
    voms_user("Di", suspended=None),
    voms_user(
        "Ed", certificates=[{"subjectString": "/CN=Ed", "suspended": True}, {"subjectString": "/CN=Ed 2"}]
    ),
)
GRIDMAP = '"/CN=Ann" shared\n"/O=Other/CN=Ann" shared\n"/cn=ANN" .astro\n'


def everything():
    return {model: list(model._default_manager.order_by("pk").values()) for model in apps.get_models()}


@pytest.fixture
def run(vo, tmp_path):
    def command(text, *flags):
        (tmp_path / "list.csv").write_text(text)
        call_command("import_members", str(tmp_path / "list.csv"), "--vo", "Astro", *flags)

    return command


def test_a_table_gives_members_seats_administrators_and_certificates(vo, run, capsys):
    known = make_member("007")
    run(TABLE)
    assert (
        "3 on the list, 3 new to the VO, 2 under a login that no job record names" in capsys.readouterr().out
    )
    ann = vo.administrators.get().member
    assert (ann.name, ann.full_name, ann.email) == ("ann@kth", "Ann O'Néil", "Ann@Example.org")
    assert list(vo.representatives.values_list("member", "weight")) == [(known.pk, 0.5)]
    assert exported(vo) == ["/CN=Ann", "/CN=James", "/O=Acme, Inc./CN=Bond"]
    assert [mail.to for mail in Mail.objects.all()] == ["Ann@Example.org"]
    assert known.audit_entries.get(action="member.listed").after["membership_status"] == "active"


@pytest.mark.parametrize("text", [TABLE, VOMS, GRIDMAP], ids=["table", "voms", "gridmap"])
def test_a_dry_run_and_importing_again_change_nothing(run, text):
    at_first = everything()
    run(text, "--dry-run")
    assert everything() == at_first
    run(text)
    once = everything()
    run(text)
    assert everything() == once != at_first


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("di,,,representative,0,", "line 6, column weight: a weight must be above 0"),
        ("di,,,representative,NaN,", "line 6, column weight: 'NaN' is not a number"),
        ("di,,,representative,1.5,", "line 6, column weight: .* at most 1"),
        ("di,,,boss,,", "line 6, column role"),
        ("di,,di@,,,", "line 6, column email"),
        ("di,,,,,Di", "line 6, column dn"),
        (",Di,,,,", "line 6, column member: it is empty"),
        ("di,,,,,/cn=ann", "line 6, column dn: line 2 gives this subject to somebody else"),
        ("cy,,other@example.org,,,", "line 6, column email: line 5 gives this member another email"),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_stored_unless_it_is_skipped(vo, run, row, cause):
    with pytest.raises(CommandError, match=cause):
        run(TABLE + row)
    assert not Member.objects.exists()
    run(TABLE + row, "--skip-bad-rows")
    assert vo.memberships.count() == 3


def test_a_refusal_at_the_last_step_leaves_nothing_behind(vo):
    with pytest.raises(Refusal, match="101 new administrators"):
        import_list(vo, "member,role\n" + "".join(f"user{number},admin\n" for number in range(101)))
    assert not Member.objects.exists()


def test_only_an_administrator_of_the_vo_imports(vo, outsider):
    with pytest.raises(Forbidden):
        import_list(vo, TABLE, by=outsider)


def test_a_later_list_changes_a_weight_but_brings_back_nobody(vo):
    import_list(vo, TABLE)
    vo.memberships.filter(member__name="cy").update(status="removed")
    vo.memberships.filter(member__name="ann@kth").update(status="suspended")
    roster = import_list(vo, TABLE.replace("0.5", "0.25"))
    assert vo.representatives.get().weight == 0.25
    assert [each.member.name for each in vo.memberships.in_good_standing()] == ["007"]
    assert [note.partition(":")[0] for note in roster.notes] == ["Line 2", "Line 5"]


def test_voms_admin_keeps_suspensions_and_end_dates(vo):
    import_list(vo, VOMS)
    ann, bo, cy, di, _ = vo.memberships.order_by("member__full_name")
    assert (ann.expires_at, ann.joined_at.year) == (datetime(2090, 1, 31, 12, tzinfo=UTC), 2015)
    assert (ann.member.full_name, ann.member.institution.name) == ("Ann Lee", "KTH")
    assert [each.standing for each in (bo, cy, di)] == ["suspended", "expired", "suspended"]
    assert bo.status_reason == "Mined coins."
    assert exported(vo) == ["/CN=Ann", "/CN=Ed 2"]
    assert not Mail.objects.exists()


def test_a_later_export_suspends_and_lifts_only_the_suspension_that_was_a_precaution(vo):
    import_list(vo, VOMS)
    import_list(vo, voms_export(voms_user("Ann", suspended=True), voms_user("Bo"), voms_user("Di")))
    assert exported(vo) == ["/CN=Di", "/CN=Ed 2"]


def test_a_grid_mapfile_joins_nobody_by_a_shared_name_or_account(vo, other_vo):
    import_list(vo, GRIDMAP)
    assert vo.memberships.count() == 2
    import_list(other_vo, GRIDMAP)
    assert Member.objects.count() == 2
    assert exported(other_vo) == ["/CN=Ann", "/O=Other/CN=Ann"]


def test_a_rejected_certificate_does_not_come_back_with_the_list(vo, operator):
    import_list(vo, GRIDMAP)
    reject_certificate(acting(operator), Certificate.objects.get(subject="/CN=Ann"), "Stolen.")
    import_list(vo, GRIDMAP)
    assert exported(vo) == ["/O=Other/CN=Ann"]


def test_a_subject_that_another_member_holds_is_flagged_and_not_exported(vo, outsider):
    give_certificate(outsider, "/CN=Oscar")
    import_list(vo, "member,dn\nann,/CN=Oscar")
    ann = vo.memberships.get().member
    assert contesting_members([ann.pk], vo) == {ann.pk}
    assert exported(vo) == []


def test_the_vos_period_and_usage_policy_hold_for_imported_members(vo, administrator):
    vo.membership_days = 30
    vo.save()
    publish_usage_policy(acting(administrator), vo, "Be kind.", 14)
    roster = import_list(vo, "member,role\nann,representative")
    membership = vo.memberships.get()
    assert membership.standing == "unsigned"
    assert membership.expires_at.date() == (timezone.now() + timedelta(days=30)).date()
    assert "was not put on the committee" in roster.notes[-1]


@pytest.mark.slow
def test_two_thousand_rows_take_fewer_queries_than_a_tenth_of_them(vo):
    rows = "".join(f"u{number},User {number},u{number}@example.org,/CN=U{number}\n" for number in range(2000))
    with CaptureQueriesContext(connection) as queries:
        import_list(vo, f"member,name,email,dn\n{rows}")
    assert Membership.objects.count() == 2000
    assert len(queries) < 200


def test_an_imported_end_date_is_lifted_by_an_administrator_alone(vo):
    import_list(vo, voms_export(voms_user("Ann", endTime="2090-01-01T00:00:00Z")))
    update_vo(SYSTEM, vo, description="Stars", membership_days=None, signature_days=365)
    membership = vo.memberships.get()
    with pytest.raises(Refusal, match="only an administrator"):
        renew(Actor(member=membership.member), membership)
    assert vo.memberships.get().expires_at.year == 2090


def test_the_same_export_does_not_undo_a_restoring_or_a_renewal(vo):
    export = voms_export(voms_user("Ann", suspended=True, endTime="2020-01-01T00:00:00Z"))
    import_list(vo, export)
    restore(SYSTEM, vo.memberships.get())
    renew(SYSTEM, vo.memberships.get())
    import_list(vo, export)
    assert vo.memberships.get().standing == "active"


def test_an_administrators_list_does_not_confirm_a_claim_for_other_vos(vo, other_vo, administrator, outsider):
    other_vo.memberships.create(member=outsider)
    give_certificate(outsider, "/CN=Oscar", status="pending")
    import_list(vo, "member,dn\noscar,/CN=Oscar", by=administrator)
    assert (exported_subjects(vo), exported_subjects(other_vo)) == (["/CN=Oscar"], [])
