"""What a person reads about a verdict. At alpha, 20 others ran 400 jobs, of which 40 failed."""

import pytest

from committees.applications import applying
from committees.judging.evaluation import evaluate_now
from committees.judging.explanation import summarize
from committees.judging.storage import store
from committees.policy.policies import change_policy, current_policy
from committees.policy.representatives import appoint
from committees.reviews.running import run_review
from reputation.formats.outcomes import Job
from reputation.records.imports import store_jobs
from tests.api import api_client
from tests.cast import acting, make_member, make_person
from tests.committee import seat, settled
from tests.mailbox import mails_to
from vomes.members.actors import SYSTEM
from vomes.members.lookups import find_member

DAY = 86400


def job(user, day, quality, **more):
    return Job("alpha", f"{user}-{day}", 1_700_000_000 + day * DAY, user, "alpha", 3600, 60, quality, **more)


@pytest.fixture
def alpha(vo):
    jobs = [job(f"u{n}", 2 * k + n % 2, -1 if (n + k) % 10 == 0 else 1) for n in range(20) for k in range(20)]
    store_jobs(SYSTEM, jobs, name="others", format="sacct")
    site = vo.memberships.create(member=find_member("alpha")).member
    appoint(SYSTEM, vo, site)
    return site


def applied(vo, qualities, faults=0):
    bob = make_person("bob")
    jobs = [job("bob", day, quality) for day, quality in enumerate(qualities)]
    jobs += [job("bob", -1 - day, -1, provider_fault=True) for day in range(faults)]
    store_jobs(SYSTEM, jobs, name="bob", format="sacct")
    return settled(applying.apply(acting(bob), vo, bob, "Galaxy shapes"))


def test_a_decline_says_what_happened_which_jobs_and_what_to_do(vo, alpha, client_of):
    application = applied(vo, [1] * 4 + [0] * 6 + [-1] * 30, faults=2)
    assert application.decision_reason == (
        "The committee found the record unreliable: 36 of 40 recent jobs failed or ran out of time (90%), "
        "where 10% is usual at alpha."
    )
    mail, page = (
        mails_to(application.member.email)[-1].body,
        client_of(application.member).get(f"/me/applications/{application.pk}/").text,
    )
    assert "The latest jobs that went wrong, by id: bob-39, bob-38," in mail
    assert "<code>bob-39</code>" in page
    for text in mail, page:
        assert "2 more late or failed jobs did not count, because the scheduler blamed the machine." in text
        assert "more jobs that finish in time" in text
    shown = api_client("read").get(f"/api/v1/vos/astro/verdicts/{application.verdict_id}/").json()
    assert (shown["evidence"]["held_count"], len(shown["explanation"])) == (36, 3)


def test_a_reputation_above_rel_that_is_undecided_blames_the_few_jobs(vo, alpha, administrator, client_of):
    change_policy(SYSTEM, vo, least_interactions=3)
    application = applied(vo, [1] * 4)
    assert (application.status, application.verdict.reputation > 0.75) == ("undecided", True)
    alice = client_of(administrator)
    case = alice.get(f"/vo/astro/queue/{application.pk}/").text
    assert "Too few jobs to be sure: none of 4 recent jobs failed" in case
    assert "above the 0.75 that the policy asks for" in case
    assert "Too few jobs" in alice.get("/vo/astro/queue/").text.split("<tbody>")[1]
    found = [alice.get(f"/vo/astro/queue/?why={why}") for why in ("too-little-evidence", "unsure")]
    assert [list(page.context["listing"].rows) for page in found] == [[application], []]


def test_a_poor_record_that_is_left_to_a_person_is_not_called_middling(vo, alpha):
    verdict = applied(vo, [-1] * 40).verdict
    verdict.outcome, verdict.reason = "undecided", "unsure"
    assert summarize(verdict).startswith("The record is poor, but not beyond doubt: 40 of 40 recent jobs")
    verdict.evidence["sites"][0]["usual"] = 1.0
    assert "although 40 of 40 recent jobs" in summarize(verdict)


def test_a_decline_for_old_jobs_does_not_blame_the_good_recent_ones(vo, alpha):
    change_policy(SYSTEM, vo, method="classic")
    store_jobs(SYSTEM, [job("old", day, -1) for day in range(-900, -700)], name="old", format="sacct")
    store_jobs(SYSTEM, [job("old", day, 1) for day in range(-50, 50)], name="new", format="sacct")
    verdict = store(evaluate_now(current_policy(vo), [find_member("old").pk])).verdicts.get()
    assert summarize(verdict) == (
        f"The committee found the record unreliable, going by a reputation of {verdict.reputation:.2f} "
        "from all 300 jobs, although none of 100 recent jobs failed or ran out of time."
    )


def test_the_ids_say_what_they_are_when_the_summary_names_no_jobs(vo, alpha):
    mail = mails_to(applied(vo, [1, -1]).member.email)[-1].body
    assert "The job that went wrong, by id: bob-1 at alpha." in mail


def test_a_review_spares_the_only_site_and_leaves_one_of_two_on_the_committee_to_a_person(vo, alpha):
    change_policy(SYSTEM, vo, method="classic", review_action="suspend", suspension_cap=1)
    seat(vo, "rita")
    store_jobs(SYSTEM, [job(f"x{day}", day, -1) for day in range(400)], name="bad", format="sacct")
    assert run_review(SYSTEM, vo)[1].action_on(alpha.pk) == "spare"
    make_member("beta", is_user=False, is_provider=True, is_vetted=True)
    run_review(SYSTEM, vo)
    assert vo.flags.get(member=alpha).status == "flagged"


def test_a_case_leads_with_the_appeal_and_the_jobs_and_folds_the_strangers(
    vo, alpha, administrator, client_of
):
    for name in "rita", "rob", "ruth":
        seat(vo, name)
    application = applied(vo, [-1] * 40)
    applying.appeal_decline(acting(application.member), application, "Those were tests.")
    case = client_of(administrator).get(f"/vo/astro/queue/{application.pk}/").text
    parts = [
        "Those were tests.",
        "The jobs behind the verdict",
        "Galaxy shapes",
        "3 who share no job with them",
    ]
    assert sorted(parts, key=case.index) == parts


def test_a_suspended_member_is_shown_the_jobs(vo, alpha, member, client_of):
    change_policy(SYSTEM, vo, review_action="suspend", suspension_cap=1)
    store_jobs(SYSTEM, [job("mia", day, -1) for day in range(40)], name="mia", format="sacct")
    run_review(SYSTEM, vo)
    assert "mia-39" in mails_to(member.email)[-1].body
    assert "<code>mia-39</code>" in client_of(member).get("/me/").text


def test_the_committee_page_says_when_no_site_sits(vo, alpha, administrator, client_of):
    seat(vo, "rita")
    alice, words = client_of(administrator), "only a site knows applicants first-hand"
    assert words not in alice.get("/vo/astro/committee/").text
    vo.representatives.filter(member=alpha).delete()
    assert words in alice.get("/vo/astro/committee/").text
