import re

import pytest

from committees.applications.automatic import judge
from committees.reviews.running import run_review
from committees.statistics import decision_figures
from tests.api import api_client
from tests.cast import acting, make_member
from tests.committee import apply, run_jobs, settled, subjects_mailed_to
from tests.forms import rendered_values
from tests.mailbox import mails_to
from vomes.members.actors import SYSTEM
from vomes.members.claims import confirm_claim
from vomes.organizations import memberships, usage
from vomes.organizations.models import Membership
from vomes.organizations.vos import update_vo

pytestmark = pytest.mark.usefixtures("representative")


def flag(vo, *names):
    for name in names:
        run_jobs(Membership.objects.create(vo=vo, member=make_member(name)).member, failed=40)
    run_review(SYSTEM, vo)


def test_a_flags_dialogs_ask_for_a_reason_and_say_suspend(vo, administrator, client_of):
    flag(vo, "a")
    page = client_of(administrator).get("/vo/astro/reviews/").text
    assert set(re.findall(r"<label>([^<]*)<textarea", page)) == {"Reason"}
    assert ">Suspend</button>" in page
    assert ">Confirm</button>" not in page


def test_one_action_settles_all_the_flags_that_the_page_counted(vo, administrator, client_of):
    flag(vo, *(f"m{number}" for number in range(12)))
    alice = client_of(administrator)
    page = alice.get("/vo/astro/reviews/")
    assert "Decide all 12" in page.text
    flag(vo, "later")
    values = rendered_values(page, having="up_to") | {"decision": "suspend", "reason": "Failing jobs"}
    alice.post("/vo/astro/reviews/flags/", values)
    assert vo.memberships.filter(status="suspended").count() == 12
    assert vo.flags.waiting().get().member.name == "later"


def test_the_api_dismisses_the_chosen_flags_of_its_own_vo(vo, other_vo):
    flag(vo, "a", "b")
    body = {"flags": [vo.flags.first().pk], "suspend": False, "reason": "A bad week"}
    client = api_client("manage")
    assert client.post("/api/v1/vos/bio/flags/decisions/", body).json() == {"settled": 0}
    assert client.post("/api/v1/vos/astro/flags/decisions/", body).json() == {"settled": 1}
    assert sorted(vo.flags.values_list("status", flat=True)) == ["dismissed", "flagged"]


def test_part_of_a_name_suggests_the_member_to_appoint(vo, other_vo, administrator, client_of):
    Membership.objects.create(vo=vo, member=make_member("dh@alpha", full_name="Dmitri Haddad"))
    Membership.objects.create(vo=other_vo, member=make_member("dk@alpha", full_name="Dmitri Kos"))
    alice = client_of(administrator)
    options = alice.get("/vo/astro/committee/suggestions/?member=dmitri").text
    assert re.findall(r'value="(.*?)">(.*?)<', options) == [("dh@alpha", "Dmitri Haddad")]
    alice.post("/vo/astro/committee/", {"member": "dh@alpha", "weight": 1})
    assert vo.representatives.filter(member__name="dh@alpha").exists()


def test_the_operator_is_mailed_about_the_cases_of_a_vo_without_an_administrator(vo, operator):
    apply(vo, "ann")
    assert subjects_mailed_to(operator) == []
    vo.administrators.all().delete()
    apply(vo, "bea")
    assert len(subjects_mailed_to(operator)) == 1


def test_a_case_that_waited_for_a_person_does_not_count_as_automatic(vo, administrator):
    run_jobs(make_member("14@kth"), in_time=200)
    helped, unaided = apply(vo, "ann", ["14@kth"]), apply(vo, "bea", in_time=200)
    confirm_claim(acting(administrator), helped.member.claims.get(), vo)
    judge(helped)
    assert (settled(helped).status, unaided.status) == ("admitted", "admitted")
    assert decision_figures(vo).automatic_share == 0.5


def test_the_usage_policys_figures_both_count_current_members(
    vo, member, representative, administrator, client_of
):
    usage.publish_usage_policy(SYSTEM, vo, "Be kind", 30)
    for each in member, representative:
        usage.sign(acting(each), vo, each)
    memberships.leave(acting(member), vo.memberships.get(member=member))
    shown = client_of(administrator).get("/vo/astro/usage-policy/").context
    assert (shown["signed"], shown["members"], shown["listing"].rows[0].signers) == (1, 1, 1)


def test_the_welcome_mail_and_my_page_say_what_the_vo_wants_done_next(vo, client_of):
    update_vo(SYSTEM, vo, description="", welcome="Read <b>the wiki", membership_days=None, signature_days=9)
    member = apply(vo, "ann", in_time=200).member
    assert "Read <b>the wiki" in mails_to(member.email)[-1].body
    assert "Read &lt;b&gt;the wiki" in client_of(member).get("/me/").text
