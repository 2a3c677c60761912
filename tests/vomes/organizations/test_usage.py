import pytest
from django.urls import reverse

from tests.cast import acting, make_person
from tests.clock import Calendar
from tests.mailbox import link_mailed_to, mails_to
from vomes.errors import Forbidden, Refusal
from vomes.members.actors import SYSTEM, VISITOR
from vomes.organizations.memberships import admit
from vomes.organizations.models import Signature
from vomes.organizations.reminders import send_reminders
from vomes.organizations.usage import publish_usage_policy, sign


@pytest.fixture
def calendar(time_machine, vo, member):
    """Version 1 is published on day 0, with 30 days to sign."""
    calendar = Calendar(time_machine)
    publish_usage_policy(SYSTEM, vo, "Be <kind>.", 30)
    return calendar


def due(member):
    return member.memberships.get(vo__slug="astro").signature_due_at


def test_signing_again_on_day_300_is_valid_to_day_665_with_no_gap(calendar, vo, member):
    sign(acting(member), vo, member)
    calendar.go_to(300)
    sign(acting(member), vo, member)
    assert due(member) == calendar.day(665)
    for day, is_in in ((300, True), (365, True), (664.9, True), (665, False)):
        calendar.go_to(day)
        assert vo.memberships.in_good_standing().exists() is is_in


def test_a_member_who_lets_the_time_pass_is_told_and_out_until_they_sign(calendar, member, client_of):
    link = link_mailed_to(member.email)
    send_reminders()
    calendar.go_to(30)
    send_reminders()
    assert len(mails_to(member.email)) == 2
    assert member.memberships.get().standing == "unsigned"
    assert b"Be &lt;kind&gt;." in client_of(member).get(link).content
    client_of(member).post(link, {"version": 1})
    assert member.memberships.get().standing == "active"


def test_a_new_version_shortens_a_signature_and_never_lengthens_one(calendar, vo, member, outsider):
    sign(acting(outsider), vo, outsider)
    admit(SYSTEM, vo, outsider)
    publish_usage_policy(SYSTEM, vo, "Be kinder.", 60)
    assert (due(member), due(outsider)) == (calendar.day(30), calendar.day(60))


def test_admission_counts_the_signature_given_while_applying(calendar, vo, outsider):
    early, late = make_person("ada", confirmed=False), make_person("bo")
    sign(VISITOR, vo, early)
    publish_usage_policy(SYSTEM, vo, "Be kinder.", 60)
    sign(acting(late), vo, late)
    calendar.go_to(10)
    assert admit(SYSTEM, vo, early).signature_due_at == calendar.day(60)
    assert admit(SYSTEM, vo, late).signature_due_at == calendar.day(365)
    assert admit(SYSTEM, vo, outsider).standing == "unsigned"


def test_nobody_signs_for_another_or_a_text_they_have_not_seen(calendar, vo, member, administrator):
    for actor in (acting(administrator), VISITOR):
        with pytest.raises(Forbidden):
            sign(actor, vo, member)
    publish_usage_policy(SYSTEM, vo, "Be kinder.", 60)
    with pytest.raises(Refusal, match="just changed"):
        sign(acting(member), vo, member, version=1)
    assert not Signature.objects.exists()


def test_the_page_publishes_only_a_changed_text_and_keeps_the_old(
    calendar, vo, member, administrator, client_of
):
    browser, url = client_of(administrator), reverse("organizations:usage-policy", args=[vo.slug])
    sign(acting(member), vo, member)
    assert b"text of version 1" in browser.post(url, {"text": "Be <kind>.", "grace_days": 5}).content
    assert b"0 of 1" in browser.post(url, {"text": "New", "grace_days": 5}, follow=True).content
    old = browser.get(f"{url}1/")
    assert b"Be &lt;kind&gt;." in old.content
    assert [each.member for each in old.context["listing"].rows] == [member]
