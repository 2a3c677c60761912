"""Rita, a representative, sponsors Nina, who has run no jobs."""

import json
import re

import pytest
from django.test import Client

from committees.applications import applying, deciding, queue, sponsoring
from committees.models import Sponsorship
from committees.policy.founding import add_founders
from committees.policy.policies import change_policy
from committees.reviews.running import run_review
from committees.sponsors import probation
from committees.sponsors.results import sponsors_with_results
from committees.statistics import count_waiting, decision_figures
from committees.tasks import follow_up_sponsors
from tests.api import api_client
from tests.cast import acting, make_member, make_person
from tests.clock import Calendar
from tests.committee import run_jobs, settled, subjects_mailed_to
from tests.mailbox import link_mailed_to, mails_to
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.groups.structure import add_manager, create_group
from vomes.members.accounts import confirm_email, find_account
from vomes.members.actors import COMMAND_LINE, SYSTEM
from vomes.members.confirmation import resend_confirmation
from vomes.members.download import personal_data
from vomes.members.erasure import erase
from vomes.members.linking import merge_members
from vomes.members.models import DirectoryEntry, Member
from vomes.organizations import memberships

pytestmark = pytest.mark.usefixtures("representative")
RITA = "rita@example.org"


@pytest.fixture
def calendar(time_machine):
    return Calendar(time_machine)


def apply_naming(vo, sponsor=RITA, name="nina", logins=(), member=None, **history):
    member = member or make_person(name)
    if history:
        run_jobs(member, **history)
    application = applying.apply(acting(member), vo, member, "My thesis", logins)
    sponsoring.name_sponsor(acting(member), application, sponsor)
    return settled(application)


def answer(application, vouch=True):
    sponsorship = Sponsorship.objects.get(application=application)
    sponsoring.answer_request(acting(sponsorship.sponsor), sponsorship, vouch=vouch)
    return settled(application)


def requests_to(email):
    return [mail.subject for mail in mails_to(email) if "vouch" in mail.subject]


def state(application):
    return Sponsorship.objects.get(application=application).status


def probation_until(application):
    return application.vo.memberships.get(member=application.member).probation_until


def test_one_act_by_the_sponsor_admits_a_newcomer_on_probation(vo, administrator, calendar):
    application = apply_naming(vo, logins=["nina@new-site"])
    assert (count_waiting(vo).applications, subjects_mailed_to(administrator)) == (0, [])
    link, visitor = link_mailed_to(RITA), Client()
    assert "My thesis" in visitor.get(link).text
    assert state(application) == "asked"
    assert "Thank you" in visitor.post(link, {"answer": "vouch"}, follow=True).text
    assert (settled(application).status, probation_until(application)) == ("admitted", calendar.day(90))
    assert subjects_mailed_to(administrator) == []
    assert decision_figures(vo).automatic_share == 0
    assert "no longer waits" not in visitor.post(link, {"answer": "refuse"}).text
    assert state(application) == "on-probation"


def test_a_visitors_sponsor_is_asked_only_once_the_visitors_email_is_confirmed(vo):
    form = {"full_name": "Nina", "email": "nina@example.org", "institution": "KTH", "role": "user"}
    Client().post("/vo/astro/apply/", form | {"purpose": "My thesis", "sponsor": RITA})
    application = settled(vo.applications.get())
    assert requests_to(RITA) == []
    confirm_email(application.member.account)
    assert (settled(application).status, len(requests_to(RITA))) == ("undecided", 1)


def test_an_administrator_who_decides_first_overtakes_the_sponsor(vo, administrator, client_of):
    application = apply_naming(vo)
    link, case = link_mailed_to(RITA), f"/vo/astro/queue/{application.pk}/"
    assert "Rita has been asked to vouch" in client_of(administrator).get(case).text
    sponsoring.answer_request(acting(application.sponsorship.sponsor), application.sponsorship, vouch=True)
    deciding.decide(acting(administrator), application, admit=False, reason="Not ours")
    Client().post(link, {"answer": "vouch"})
    assert settled(application).status == "declined"
    assert not vo.memberships.filter(member=application.member).exists()


def test_a_link_opens_only_its_own_request(vo):
    first = apply_naming(vo)
    link, second = link_mailed_to(RITA), apply_naming(vo, name="noor")
    forged = link.replace(f"/{first.sponsorship.pk}-", f"/{second.sponsorship.pk}-")
    assert Client().get(forged).status_code == Client().get("/sponsor/x/").status_code == 400
    with pytest.raises(Forbidden):
        sponsoring.answer_request(
            acting(first.member), Sponsorship.objects.get(application=first), vouch=True
        )


def test_a_refusal_goes_to_the_queue_and_no_other_sponsor_overrides_it(vo, administrator):
    application = answer(apply_naming(vo), vouch=False)
    assert list(vo.applications.queued()) == [application]
    assert len(subjects_mailed_to(administrator)) == 1
    applying.withdraw(acting(application.member), application)
    again = apply_naming(vo, administrator.email, member=application.member)
    assert (list(vo.applications.queued()), requests_to(administrator.email)) == ([again], [])


def test_silence_is_reminded_once_and_then_goes_to_the_queue(vo, calendar):
    application = apply_naming(vo)
    seen = []
    for day in 2, 3, 4, 7, 8:
        calendar.go_to(day)
        follow_up_sponsors()
        seen.append((len(requests_to(RITA)), count_waiting(vo).applications))
    assert seen == [(1, 0), (2, 0), (2, 0), (2, 1), (2, 1)]
    with pytest.raises(Conflict):
        answer(application)


@pytest.mark.parametrize(
    ("history", "status"), [({"in_time": 200}, "admitted"), ({"failed": 50}, "declined")]
)
def test_a_record_decides_without_the_sponsor(vo, history, status):
    assert (apply_naming(vo, **history).status, requests_to(RITA)) == (status, [])


@pytest.mark.parametrize("change", ["record", "opinion", "claim", "policy"])
def test_what_turns_up_after_the_request_outranks_the_sponsors_word(
    vo, administrator, representative, change
):
    change_policy(SYSTEM, vo, declines_automatically=False)
    application = apply_naming(vo, administrator.email)
    sponsoring.answer_request(acting(administrator), Sponsorship.objects.get(), vouch=True)
    if change == "record":
        run_jobs(application.member, failed=50)
    elif change == "opinion":
        queue.give_opinion(acting(representative), application, "unreliable")
    elif change == "claim":
        application.member.claims.create(name=make_member("13@cluster").name)
    else:
        change_policy(SYSTEM, vo, admits_automatically=False)
    assert list(vo.applications.queued()) == []
    assert (settled(application).status, state(application)) == ("undecided", "not-enough")
    assert list(vo.applications.queued()) == [application]


def test_a_sponsor_does_not_override_an_administrators_decline(vo, administrator, calendar):
    first = apply_naming(vo, "nobody@example.org")
    deciding.decide(acting(administrator), first, admit=False, reason="Not ours")
    calendar.go_to(91)
    assert (state(apply_naming(vo, member=first.member)), requests_to(RITA)) == ("named", [])


@pytest.mark.parametrize(
    ("sponsors", "jobs", "expected"),
    [("committee", 200, "unavailable"), ("reliable", 0, "unavailable"), ("reliable", 200, "asked")],
)
def test_the_policy_says_whether_a_member_may_sponsor(vo, member, sponsors, jobs, expected):
    change_policy(SYSTEM, vo, sponsors=sponsors)
    if jobs:
        run_jobs(member, in_time=jobs)
    assert state(apply_naming(vo, "Mia")) == expected


@pytest.mark.parametrize(("allowed", "expected"), [(False, "unavailable"), (True, "asked")])
def test_the_policy_can_let_group_managers_sponsor(vo, member, allowed, expected):
    change_policy(SYSTEM, vo, managers_sponsor=allowed)
    add_manager(SYSTEM, create_group(SYSTEM, vo, "higgs"), member)
    assert state(apply_naming(vo, "Mia")) == expected


@pytest.mark.parametrize("typed", ["Rita L. <RITA@example.org>", f"mailto:{RITA}", "rita7@cluster", "rita7"])
def test_a_sponsor_is_found_however_people_write_them(vo, representative, typed):
    representative.logins.create(name="rita7@cluster")
    assert apply_naming(vo, typed).sponsorship.sponsor == representative


def test_the_administrators_hear_why_a_sponsor_was_not_asked(vo, administrator):
    apply_naming(vo, "Prof. X")
    assert "Prof. X. No one member of Astro goes by that name." in mails_to(administrator.email)[0].body


def test_the_operator_sponsors_only_where_there_is_no_administrator(vo, operator):
    assert state(apply_naming(vo, operator.email, name="noor")) == "unavailable"
    vo.administrators.all().delete()
    assert answer(apply_naming(vo, operator.email)).status == "admitted"


@pytest.fixture
def founder(vo, operator):
    """Known by a login alone, for which the site's directory has an email."""
    founder = make_member("fay@cluster")
    add_founders(acting(operator), vo, [], [founder.pk])
    DirectoryEntry.objects.create(site="cluster", login=founder.name, email="fay@example.org")
    return founder


@pytest.mark.parametrize("typed", ["Fay@example.org", "fay@cluster"])
def test_a_founder_who_has_never_signed_in_is_asked_at_the_directorys_email(vo, founder, typed):
    application = apply_naming(vo, typed)
    page = Client().post(link_mailed_to("fay@example.org"), {"answer": "vouch"}, follow=True)
    assert "A request to fay@cluster" in page.text
    assert settled(application).status == "admitted"


@pytest.mark.parametrize("doubt", ["shared", "reassigned"])
def test_a_mailbox_that_would_prove_no_login_speaks_for_no_founder(vo, founder, doubt):
    if doubt == "shared":
        DirectoryEntry.objects.create(site="cluster", login="gil@cluster", email="fay@example.org")
    else:
        DirectoryEntry.objects.update(was_reassigned=True)
    assert state(apply_naming(vo, "fay@cluster")) == "unavailable"
    resend_confirmation("fay@example.org")
    assert mails_to("fay@example.org") == []


def test_a_founder_gets_a_link_to_sign_in_and_keeps_their_request(vo, founder):
    application = apply_naming(vo, "fay@example.org")
    link = link_mailed_to("fay@example.org")
    resend_confirmation("fay@example.org")
    assert "/confirm/" in link_mailed_to("fay@example.org")
    confirm_email(find_account("fay@example.org"))
    assert vo.representatives.filter(member__email="fay@example.org").exists()
    Client().post(link, {"answer": "vouch"})
    assert settled(application).status == "admitted"


@pytest.mark.parametrize("change", ["suspended", "erased", "policy"])
def test_nobody_waits_a_week_for_a_sponsor_who_can_no_longer_vouch(vo, representative, administrator, change):
    application = apply_naming(vo)
    if change == "suspended":
        memberships.suspend(SYSTEM, vo.memberships.get(member=representative), "Account compromised")
    elif change == "erased":
        erase(SYSTEM, representative)
    else:
        change_policy(SYSTEM, vo, sponsors="nobody")
    follow_up_sponsors()
    assert list(vo.applications.queued()) == [application]
    assert "can no longer vouch" in mails_to(administrator.email)[-1].body


def test_erasure_forgets_a_sponsor_who_was_named_and_never_asked(vo, representative):
    apply_naming(vo, f"Dr Rita <{RITA}>", in_time=200)
    erase(SYSTEM, representative)
    assert Sponsorship.objects.get().named == ""


def test_one_act_ends_the_probation_of_two_accounts_that_were_merged(vo, administrator):
    first, second = answer(apply_naming(vo)), answer(apply_naming(vo, name="noor"))
    second.member.account.delete()
    merge_members(COMMAND_LINE, first.member, Member.objects.get(pk=second.member_id))
    probation.end_probation(acting(administrator), first.sponsorship, "I know her work")
    assert not Sponsorship.objects.on_probation().exists()


def test_with_sponsors_off_nobody_can_be_named(vo):
    change_policy(SYSTEM, vo, sponsors="nobody")
    with pytest.raises(Refusal, match="takes no sponsors"):
        apply_naming(vo)


def test_nobody_on_probation_sponsors_and_a_sponsor_has_a_limit(vo):
    change_policy(SYSTEM, vo, sponsors="reliable", sponsor_limit=1)
    first, second = apply_naming(vo), apply_naming(vo, name="noor")
    run_jobs(answer(first).member, in_time=200)
    with pytest.raises(Refusal, match="as many newcomers"):
        answer(second)
    assert apply_naming(vo, "nina@example.org", name="nils").sponsorship.note == "Nina is on probation."


@pytest.mark.slow
def test_applicants_cannot_flood_a_sponsors_mailbox(vo):
    first = apply_naming(vo)
    applying.withdraw(acting(first.member), first)
    apply_naming(vo, member=first.member)
    assert len(requests_to(RITA)) == 1
    for number in range(8):
        apply_naming(vo, name=f"n{number}")
    assert len(requests_to(RITA)) == 5


def test_nothing_that_the_applicant_sees_tells_a_member_from_a_stranger(vo, client_of, calendar):
    def seen(sponsor, name):
        application = apply_naming(vo, sponsor, name)
        member = application.member
        pages = [client_of(member).get(each).text for each in ("/me/", f"/me/applications/{application.pk}/")]
        api = api_client("read", by=member).get("/api/v1/me/applications/").text
        data = json.dumps(json.loads("".join(personal_data(member))))
        text = " ".join([*pages, api, data, *(mail.body for mail in mails_to(member.email))])
        text = re.sub(r'name="csrfmiddlewaretoken" value="\w+"|\d+', "", text.replace(sponsor, ""))
        return re.sub(name, "", text, flags=re.IGNORECASE)

    assert seen(RITA, "nina") == seen("stranger@example.org", "noor")
    assert len(requests_to(RITA)) == 1


@pytest.mark.parametrize(
    ("history", "expected", "flags"), [({"in_time": 200}, "passed", 0), ({"failed": 50}, "on-probation", 1)]
)
def test_a_review_ends_probation_or_flags_it(vo, history, expected, flags):
    application = answer(apply_naming(vo))
    run_jobs(application.member, **history)
    run_review(SYSTEM, vo)
    assert (state(application), vo.flags.count()) == (expected, flags)
    assert (probation_until(application) is None) == (expected == "passed")
    rita = sponsors_with_results(vo).get()
    assert (rita.admitted, rita.passed, rita.on_probation, rita.in_trouble) == (1, 1 - flags, flags, flags)


def test_a_probation_that_runs_out_goes_to_the_sponsor_once_and_then_to_the_queue(
    vo, administrator, client_of, calendar
):
    application = answer(apply_naming(vo))
    calendar.go_to(90)
    follow_up_sponsors()
    assert (state(application), count_waiting(vo).probations) == ("asked-again", 0)
    assert probation_until(answer(application)) == calendar.day(180)
    calendar.go_to(180)
    follow_up_sponsors()
    assert (state(application), count_waiting(vo).probations) == ("ran-out", 1)
    assert vo.memberships.in_good_standing().filter(member=application.member).exists()
    alice = client_of(administrator)
    assert "End probation" in alice.get("/vo/astro/sponsors/").text
    alice.post(f"/vo/astro/sponsors/{application.sponsorship.pk}/end/", {"reason": "I know her work"})
    assert (state(application), probation_until(application)) == ("passed", None)


def test_a_good_record_ends_a_probation_that_runs_out_between_reviews(vo, calendar):
    application = answer(apply_naming(vo))
    run_jobs(application.member, in_time=200)
    calendar.go_to(90)
    follow_up_sponsors()
    assert state(application) == "passed"


def test_leaving_ends_probation_and_erasure_forgets_the_sponsor(vo, representative, administrator):
    application = answer(apply_naming(vo))
    memberships.leave(acting(application.member), vo.memberships.get(member=application.member))
    assert (state(application), probation_until(application)) == ("ended", None)
    with pytest.raises(Conflict, match="not on probation"):
        probation.extend_probation(acting(administrator), Sponsorship.objects.get(), "Why not")
    erase(SYSTEM, representative)
    assert list(Sponsorship.objects.values_list("sponsor", "named")) == [(None, "")]


def test_all_of_it_works_by_api(vo, representative, administrator):
    nina = api_client("read", "manage", by=make_person("nina"))
    made = nina.post("/api/v1/me/applications/", {"vo": "astro", "purpose": "My thesis"}).json()
    assert nina.post(f"/api/v1/me/applications/{made['id']}/sponsor/", {"sponsor": "Rita"}).status_code == 200
    application = settled(vo.applications.get())
    rita, alice = (
        api_client("read", "manage", by=representative),
        api_client("read", "manage", by=administrator, vo=vo),
    )
    (request,) = rita.get("/api/v1/me/sponsorships/").json()["results"]
    assert nina.post(f"/api/v1/me/sponsorships/{request['id']}/answer/", {"vouch": True}).status_code == 404
    rita.post(f"/api/v1/me/sponsorships/{request['id']}/answer/", {"vouch": True})
    assert settled(application).status == "admitted"
    ended = alice.post(f"/api/v1/vos/astro/sponsorships/{request['id']}/end-probation/", {"reason": "Fine"})
    assert ended.json()["status"] == "passed"
    assert alice.get("/api/v1/vos/astro/sponsors/").json()["results"][0]["passed"] == 1
