"""End dates, late renewals, service accounts, and what administrators hear of them."""

import pytest

from committees.applications import applying
from tests.api import api_client, fault
from tests.cast import acting, make_member
from tests.clock import Calendar
from tests.committee import classic_committee, run_jobs, settled
from tests.mailbox import mails_to
from tests.rosters import import_list
from vomes.errors import Forbidden, Refusal
from vomes.members.actors import COMMAND_LINE, SYSTEM
from vomes.members.linking import merge_members
from vomes.members.models import Login
from vomes.organizations import memberships, terms, usage
from vomes.organizations.models import Membership, end_of_day
from vomes.organizations.outlook import count_outlook
from vomes.organizations.tasks import remind_members
from vomes.organizations.vos import update_vo


@pytest.fixture
def calendar(time_machine):
    return Calendar(time_machine)


@pytest.fixture
def membership(vo, member, administrator, calendar):
    update_vo(SYSTEM, vo, membership_days=100)
    return vo.memberships.get(member=member)


@pytest.fixture
def robot(vo, membership):
    return memberships.admit(SYSTEM, vo, make_member("robot"))


def digests(administrator):
    return [mail.body for mail in mails_to(administrator.email) if "to look at" in mail.subject]


def test_no_renewal_passes_an_end_date(membership, member, administrator, calendar, client_of):
    last_day = calendar.day(150).date()
    page = f"/vo/astro/memberships/{membership.pk}/end-date/"
    client_of(administrator).post(page, {"ends_on": last_day})
    calendar.go_to(90)
    terms.renew(acting(member), membership)
    assert membership.expires_at == end_of_day(last_day)
    with pytest.raises(Refusal, match="An administrator can move"):
        terms.renew(acting(member), membership)
    update_vo(SYSTEM, membership.vo, membership_days=None)
    calendar.go_to(151)
    membership.refresh_from_db()
    assert membership.standing == "expired"
    client_of(administrator).post(page, {"ends_on": ""})
    membership.refresh_from_db()
    assert (membership.standing, membership.expires_at) == ("active", None)


def test_leaving_and_coming_back_does_not_lift_an_end_date(vo, membership, member, calendar):
    terms.set_end_date(SYSTEM, membership, calendar.day(20).date())
    memberships.leave(acting(member), membership)
    assert memberships.admit(SYSTEM, vo, member).expires_at.date() == calendar.day(20).date()


def test_the_api_sets_an_end_date_for_administrators_only(membership, member, calendar):
    route, body = f"/api/v1/vos/astro/members/{member.pk}/end-date/", {"ends_on": "2199-03-31"}
    assert api_client("manage", by=member).post(route, body).status_code == 403
    assert fault(api_client("manage").post(route, {"ends_on": "2001-03-31"})) == (400, None, "ends_on")
    assert api_client("manage").post(route, body).json()["ends_at"] == "2199-03-31T23:59:59Z"


@pytest.mark.parametrize(("day", "standing"), [(129, "active"), (131, "expired")])
def test_a_renewal_long_after_the_lapse_waits_for_approval(
    vo, membership, member, administrator, calendar, day, standing
):
    update_vo(SYSTEM, vo, late_renewal_days=30)
    calendar.go_to(day)
    for _ in range(2):
        terms.renew(acting(member), membership)
    asked = int(standing == "expired")
    assert (membership.standing, len(mails_to(administrator.email))) == (standing, asked)
    assert (count_outlook(vo)["renewal_requested"], count_outlook(vo)["renewed_late"]) == (asked, 1 - asked)
    terms.renew(acting(administrator), membership)
    assert (membership.standing, membership.renewal_requested_at) == ("active", None)


def test_a_refused_renewal_is_mailed_with_its_reason(vo, membership, member, administrator, calendar):
    update_vo(SYSTEM, vo, late_renewal_days=0)
    calendar.go_to(101)
    terms.renew(acting(member), membership)
    terms.refuse_renewal(acting(administrator), membership, "Your project has ended")
    assert "Your project has ended" in mails_to(member.email)[-1].body
    assert (membership.standing, count_outlook(vo)["renewal_requested"]) == ("expired", 0)


def test_administrators_hear_of_coming_expiries_once_a_week(membership, administrator, calendar, client_of):
    heard = []
    for day in 80, 90, 91, 96, 98, 106, 120:
        calendar.go_to(day)
        remind_members()
        heard.append(len(digests(administrator)))
    assert heard == [0, 1, 1, 1, 2, 3, 3]
    assert digests(administrator)[0].startswith("Expire within 14 days:\n- Mia\n")
    assert digests(administrator)[-1].startswith("Lapsed this week:\n- Mia\n")
    alice = client_of(administrator)
    assert "Lapsed, and without access: 1" in alice.get("/vo/astro/").text
    assert "Mia" in alice.get("/vo/astro/members/?standing=lapsed").text


def test_a_usage_policy_warns_of_those_who_cannot_sign_and_exempts_service_accounts(
    vo, member, administrator, calendar, client_of
):
    import_list(vo, '"/CN=Ann" ann\n"/CN=Bob" bob\n"/CN=Robot" robot\n')
    assert "3 members cannot sign" in client_of(administrator).get("/vo/astro/usage-policy/").text
    terms.set_responsible(SYSTEM, vo.memberships.get(member__full_name="Robot"), member)
    published = api_client("manage").post("/api/v1/vos/astro/usage-policies/", {"text": "Be kind"})
    assert published.json()["cannot_sign"] == 2
    usage.sign(acting(member), vo, member)
    calendar.go_to(31)
    assert sorted(str(each.member) for each in vo.memberships.in_good_standing()) == ["Mia", "Robot"]
    assert (count_outlook(vo)["good_standing"], count_outlook(vo)["lapsed"]) == (2, 2)


def test_the_responsible_member_is_reminded_and_renews_while_in_good_standing(
    vo, membership, member, robot, calendar, client_of
):
    with pytest.raises(Refusal, match="another person"):
        terms.set_responsible(SYSTEM, membership, robot.member)
    api_client("manage").post(
        f"/api/v1/vos/astro/members/{robot.member_id}/responsible/", {"responsible": member.pk}
    )
    calendar.go_to(95)
    remind_members()
    assert "The service account robot in Astro needs attention" in [
        mail.subject for mail in mails_to(member.email)
    ]
    mia = client_of(member)
    assert f"/me/vo/astro/services/{robot.pk}/renew/" in mia.get("/me/").text
    mia.post(f"/me/vo/astro/services/{robot.pk}/renew/")
    robot.refresh_from_db()
    assert (robot.expires_at, count_outlook(vo)["unanswered_for"]) == (calendar.day(195), 0)
    memberships.leave(acting(member), membership)
    assert count_outlook(vo)["unanswered_for"] == 1
    with pytest.raises(Forbidden):
        terms.renew(acting(member), robot)


def test_the_member_list_finds_and_sorts_by_what_people_know_them_as(vo, administrator, client_of):
    for login, name in ("z1", "Eva Černá"), ("a1", "Žofie Adler"), ("m1", "éric Blanc"), ("d1", ""):
        Membership.objects.create(vo=vo, member=make_member(login, full_name=name))
    Login.objects.create(name="second@beta", member=vo.memberships.get(member__name="z1").member)
    alice = client_of(administrator)

    def shown(query):
        return [str(row.member) for row in alice.get(f"/vo/astro/members/?{query}").context["listing"].rows]

    assert shown("q=cerna") == shown("q=ČERNÁ") == shown("q=second") == ["Eva Černá"]
    assert shown("sort=name") == ["d1", "éric Blanc", "Eva Černá", "Žofie Adler"]
    assert api_client("read").get("/api/v1/vos/astro/members/?search=cerna").json()["count"] == 1


def test_a_site_signs_no_usage_policy_and_so_keeps_its_seat(vo, administrator, client_of):
    early, late = (make_member(name, is_user=False, is_provider=True) for name in ("north", "south"))
    memberships.admit(SYSTEM, vo, early)
    usage.publish_usage_policy(SYSTEM, vo, "Be kind.", grace_days=0)
    memberships.admit(SYSTEM, vo, late)
    assert vo.memberships.in_good_standing().filter(member__in=[early, late]).count() == 2
    assert not usage.unable_to_sign(vo).exists()
    assert client_of(administrator).get("/vo/astro/usage-policy/").context["members"] == 0


def test_a_site_does_not_expire_and_the_settings_count_who_cannot_renew(
    vo, administrator, calendar, client_of
):
    early, late, listed = (make_member(name, is_user=False, is_provider=True) for name in ("a", "b", "c"))
    memberships.admit_many(SYSTEM, vo, [early, make_member("39@kth")])
    settings = {"membership_days": 100, "signature_days": 365}
    page = client_of(administrator).post("/vo/astro/settings/", settings, follow=True)
    assert "1 of the members cannot renew" in page.text
    memberships.admit(SYSTEM, vo, late)
    import_list(vo, "member\nc\n")
    calendar.go_to(101)
    assert {each.member for each in vo.memberships.in_good_standing()} == {early, late, listed}


def test_mail_shows_a_listed_member_the_way_in_and_offers_no_renewal_that_they_cannot_make(
    vo, member, calendar
):
    import_list(vo, f"member,email,expires\nlee,lee@example.org,{calendar.day(20).date()}\n")
    remind_members()
    usage.publish_usage_policy(SYSTEM, vo, "Be kind.", grace_days=60)
    reminder, policy = (mail.body for mail in mails_to("lee@example.org")[-2:])
    assert "/accounts/confirm/" in reminder
    assert "Only an administrator can move that date" in reminder
    assert "You can renew" not in reminder
    assert "never signed in" in policy
    assert "never signed in" not in mails_to(member.email)[-1].body


@pytest.mark.parametrize("robot_survives", [True, False])
def test_a_merge_with_a_service_account_leaves_a_person(vo, member, robot, robot_survives):
    person = memberships.admit(SYSTEM, vo, make_member("pat")).member
    terms.set_responsible(SYSTEM, robot, member)
    usage.publish_usage_policy(SYSTEM, vo, "Be kind.", grace_days=30)
    both = [robot.member, person] if robot_survives else [person, robot.member]
    merged = vo.memberships.get(member=merge_members(COMMAND_LINE, *both))
    assert (merged.is_service, merged.responsible, merged.signature_due_at is None) == (False, None, False)


def test_leaving_and_applying_again_does_not_get_round_a_refused_renewal(
    vo, membership, member, administrator, calendar
):
    update_vo(SYSTEM, vo, late_renewal_days=0)
    run_jobs(member, in_time=200)
    calendar.go_to(101)
    classic_committee(vo)
    terms.renew(acting(member), membership)
    terms.refuse_renewal(acting(administrator), membership, "Your project has ended")
    memberships.leave(acting(member), membership)
    application = settled(applying.apply(acting(member), vo, member, "More of the same"))
    assert (application.verdict.outcome, application.status) == ("reliable", "undecided")
