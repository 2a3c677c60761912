from itertools import product

import pytest
from django.urls import reverse

from tests.cast import acting, make_member
from tests.clock import Calendar
from tests.mailbox import mails_to
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.members.actors import SYSTEM
from vomes.organizations.memberships import admit, leave, remove, restore, suspend
from vomes.organizations.models import STANDINGS, Membership
from vomes.organizations.reminders import send_reminders
from vomes.organizations.terms import renew
from vomes.organizations.vos import close_vo, create_vo, update_vo


@pytest.fixture
def calendar(time_machine):
    return Calendar(time_machine)


@pytest.fixture
def membership(calendar, vo, member):
    """It ends on day 100."""
    update_vo(SYSTEM, vo, description="", membership_days=100, signature_days=365)
    return member.memberships.get()


def test_admitting_twice_makes_one_row_one_entry_and_no_mail(vo, outsider):
    assert admit(SYSTEM, vo, outsider) == admit(SYSTEM, vo, outsider)
    assert [entry.action for entry in outsider.audit_entries.all()] == ["membership.admitted"]
    assert not mails_to(outsider.email)


def test_someone_who_returns_gets_the_same_row(calendar, vo, member, membership):
    leave(acting(member), membership)
    calendar.go_to(150)
    again = admit(SYSTEM, vo, member)
    assert (again, again.standing, again.expires_at) == (membership, "active", calendar.day(250))


@pytest.mark.parametrize("ending", ["none", "leave", "remove"])
def test_no_way_of_being_admitted_again_lifts_a_suspension(calendar, vo, member, membership, ending):
    suspend(SYSTEM, membership, "Mining")
    if ending == "leave":
        leave(acting(member), membership)
    if ending == "remove":
        remove(SYSTEM, membership, "Mining again")
    calendar.go_to(150)
    assert admit(SYSTEM, vo, member).standing == "suspended"


def test_a_lapse_takes_effect_before_any_scheduler_has_run(calendar, membership):
    calendar.go_to(99.99)
    assert Membership.objects.in_good_standing().exists()
    calendar.go_to(100)
    assert not Membership.objects.in_good_standing().exists()


def test_each_standing_selects_exactly_the_rows_that_show_it(calendar, vo):
    times = [None, calendar.day(0), calendar.day(1)]
    for number, (status, expires, due) in enumerate(product(Membership.Status.values, times, times)):
        vo.memberships.create(
            member=make_member(f"u{number}"), status=status, expires_at=expires, signature_due_at=due
        )
    for word, (_, condition) in STANDINGS.items():
        shown = {each for each in vo.memberships.all() if each.standing == word}
        assert shown
        assert set(vo.memberships.filter(condition)) == shown


def test_an_expired_member_renews_and_a_suspended_one_stays_suspended(
    calendar, vo, member, membership, client_of
):
    calendar.go_to(120)
    client_of(member).post(reverse("organizations:renew-own", args=[vo.slug]))
    membership.refresh_from_db()
    assert (membership.standing, membership.expires_at) == ("active", calendar.day(220))
    suspend(SYSTEM, membership, "Mining")
    renew(acting(member), membership)
    assert (membership.standing, membership.expires_at) == ("suspended", calendar.day(220))


def test_suspend_then_restore_is_two_mails_with_no_reminder_between(
    calendar, vo, membership, administrator, client_of
):
    browser, arguments = client_of(administrator), [vo.slug, membership.pk]
    browser.post(reverse("organizations:suspend", args=arguments), {"reason": "Mining <coins> & more"})
    calendar.go_to(95)
    send_reminders()
    client_of(administrator).post(reverse("organizations:restore", args=arguments))
    first, second = mails_to("mia@example.org")
    assert "Mining <coins> & more" in first.body
    assert "/me/" in first.body
    assert "restored" in second.subject


def test_a_change_needs_a_reason_and_is_made_once(membership):
    stale = Membership.objects.get()
    for change in (suspend, remove):
        with pytest.raises(Refusal, match="reason is required"):
            change(SYSTEM, membership, " ")
    with pytest.raises(Conflict, match="not suspended"):
        restore(SYSTEM, membership)
    suspend(SYSTEM, membership, "Mining")
    with pytest.raises(Conflict, match="already suspended"):
        suspend(SYSTEM, stale, "Mining")
    remove(SYSTEM, membership, "Mining")
    with pytest.raises(Conflict, match="no longer in"):
        renew(SYSTEM, stale)


def test_an_administrator_neither_lifts_their_own_suspension_nor_leaves_for_another(
    vo, administrator, membership
):
    own = vo.memberships.create(member=administrator, status="suspended")
    with pytest.raises(Forbidden):
        restore(acting(administrator), own)
    with pytest.raises(Forbidden):
        leave(acting(administrator), membership)


@pytest.mark.parametrize("action", ["suspend", "restore", "renew", "remove"])
def test_another_vos_administrator_reaches_no_membership(
    vo, other_vo, membership, outsider, client_of, action
):
    for where, status in ((vo, 403), (other_vo, 404)):
        url = reverse(f"organizations:{action}", args=[where.slug, membership.pk])
        assert client_of(outsider).post(url, {"reason": "Because"}).status_code == status


def test_three_memberships_that_end_in_seven_days_are_one_mail_however_often_the_job_runs(calendar, outsider):
    for name in ("Geo", "Hydro", "Cryo"):
        create_vo(SYSTEM, name).memberships.create(member=outsider, expires_at=calendar.day(7))
    send_reminders()
    send_reminders()
    (mail,) = mails_to(outsider.email)
    assert all(f"- {name}: your membership ends" in mail.body for name in ("Geo", "Hydro", "Cryo"))


def test_reminders_come_30_and_7_days_before_and_on_the_day_and_again_after_renewal(
    calendar, member, membership
):
    days = []
    for day in (69, 70, 71, 92, 93, 99, 100, 110, 179, 180):
        calendar.go_to(day)
        before = len(mails_to(member.email))
        send_reminders()
        days += [day] * (len(mails_to(member.email)) - before)
        if day == 110:
            renew(acting(member), membership)
    assert days == [70, 93, 100, 180]


def test_a_closed_vo_reminds_nobody(calendar, vo, member, membership):
    close_vo(SYSTEM, vo)
    calendar.go_to(95)
    send_reminders()
    assert [mail.subject for mail in mails_to(member.email)] == ["Astro has closed"]
