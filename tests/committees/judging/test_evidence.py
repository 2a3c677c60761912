"""A verdict reads its subject's own jobs now, goes by the last fit for the rest, and keeps its evidence."""

import json

import pytest
from django.utils import timezone

from committees.judging.evaluation import evaluate, evaluate_now
from committees.judging.storage import store
from committees.policy.policies import change_policy, current_policy
from committees.reviews.running import run_review
from reputation.formats.outcomes import Job
from reputation.models import Method
from reputation.records.imports import store_jobs
from reputation.records.reports import report_jobs
from reputation.scoring.evidence import DAY
from reputation.stored import catch_up, is_current
from reputation.stored.guarded import trusted_now
from tests.committee import seat
from vomes.members.actors import SYSTEM
from vomes.members.infrastructure import set_trusted, set_vetted
from vomes.members.linking import link_login
from vomes.members.lookups import ensure_logins, find_member
from vomes.organizations.models import Membership

START = 1_735_689_600  # 2025-01-01


def run(user, qualities, first_day=0, a_day=1, site="north", fault=False):
    times = [START + (first_day + n // a_day) * DAY + n % a_day for n in range(len(qualities))]
    jobs = [
        Job(site, f"{user}.{first_day}.{n}", at, user, site, 3600, 60, quality, fault)
        for n, (at, quality) in enumerate(zip(times, qualities, strict=True))
    ]
    store_jobs(SYSTEM, jobs, name="log", format="sacct")


@pytest.fixture
def policy(vo):
    """Eight users of the vetted site north each lose one job in twenty, over 60 days."""
    for user in range(8):
        run(f"u{user}", [-1 if (day + user) % 20 == 0 else 1 for day in range(60)])
    seat(vo, "rita")
    catch_up("guarded")
    return current_policy(vo)


def verdict_on(policy, name):
    return store(evaluate_now(policy, [find_member(name).pk], as_applicants=True)).verdicts.get()


@pytest.mark.parametrize("method", Method.values)
def test_a_verdict_counts_its_subjects_newest_jobs_without_a_recompute(policy, method):
    change_policy(SYSTEM, policy.vo, method=method)
    policy, before = current_policy(policy.vo), timezone.now()
    assert verdict_on(policy, "u1").outcome == "reliable"
    run("u1", [-1] * 40, first_day=60)
    verdict = verdict_on(policy, "u1")
    assert (verdict.outcome, verdict.interactions, is_current(method)) == ("unreliable", 100, False)
    fitted_at = verdict.sitting.fitted_at
    assert fitted_at is None if method == "classic" else fitted_at < before


@pytest.mark.parametrize("method", Method.values)
def test_on_a_current_fit_own_jobs_give_what_a_recompute_does(policy, method):
    run("u2", [1, 0, -1] * 10, site="south")
    for user in "u3", "u4", "u5", "u6":
        run(user, [-1] * 9, first_day=61, a_day=3)
    policy.method, members = method, [find_member(name).pk for name in ("u3", "north", "u2", "rita")]
    stored = evaluate(policy, members).hearing.scores
    findings = evaluate_now(policy, members)
    assert findings.own_jobs
    for name, values in vars(stored).items():
        assert getattr(findings.hearing.scores, name) == pytest.approx(values), name


def test_a_login_confirmed_since_the_fit_is_judged_as_before(policy, member):
    before = verdict_on(policy, "u1").reputation
    link_login(SYSTEM, member, "u1")
    assert verdict_on(policy, "mia").reputation == pytest.approx(before)
    assert not is_current("guarded")


def test_a_user_of_a_site_that_the_fit_has_never_seen_gets_a_new_fit(policy):
    run("ann", [1] * 60, site="south")
    assert verdict_on(policy, "ann").outcome == "reliable"
    assert is_current("guarded")


def test_the_evidence_says_what_was_held_against_a_member_and_what_was_not(policy):
    run("ann", [1, -1, 0] * 10)
    run("ann", [-1] * 2, first_day=40, fault=True)
    for user in "ann", "u1", "u2", "u3":
        run(user, [-1] * 3, first_day=70, a_day=3)
    catch_up("guarded")
    evidence = verdict_on(policy, "ann").evidence
    usual = round((24 + 9) / (480 + 9), 3)
    assert evidence["sites"] == [{"name": "north", "jobs": 30, "failed": 10, "late": 10, "usual": usual}]
    assert (evidence["since"], evidence["until"]) == (
        "2025-01-01T00:00:00+00:00",
        "2025-03-12T00:00:02+00:00",
    )
    newest = {"job": "ann.0.29", "site": "north", "finished": "2025-01-30T00:00:00+00:00", "outcome": "late"}
    assert (evidence["held_count"], len(evidence["held"]), evidence["held"][0]) == (20, 10, newest)
    assert evidence["excused_counts"] == {"outage": 3, "provider-fault": 2}
    assert [(job["job"], job["why"]) for job in evidence["excused"]][2:4] == [
        ("ann.70.0", "outage"),
        ("ann.40.1", "provider-fault"),
    ]
    assert not evidence["too_few_jobs"]


@pytest.mark.parametrize("method", Method.values)
@pytest.mark.parametrize("record", [[1, 1, -1] * 10, [1] * 4])
def test_the_good_jobs_that_a_verdict_asks_for_do_turn_it(policy, method, record):
    run("ann", record)
    policy.method = method
    needed = verdict_on(policy, "ann").evidence["good_jobs_needed"]
    run("ann", [1] * (needed // 2), first_day=len(record), a_day=2)
    assert verdict_on(policy, "ann").outcome != "reliable"
    run("ann", [1] * (needed - needed // 2), first_day=len(record) + (needed // 2 + 1) // 2, a_day=2)
    assert verdict_on(policy, "ann").outcome == "reliable"


def test_a_short_good_record_is_undecided_for_too_few_jobs(policy, member):
    run("ann", [1] * 12)
    verdict = verdict_on(policy, "ann")
    assert verdict.reputation > policy.rel
    assert (verdict.reason, verdict.evidence["too_few_jobs"]) == ("unsure", True)
    evidence = verdict_on(policy, "mia").evidence
    assert (evidence["too_few_jobs"], evidence["sites"], evidence["since"]) == (True, [], None)


def test_a_review_keeps_evidence_on_all_but_the_reliable(policy):
    run("ann", [1, -1] * 30)
    for name in "ann", "u1":
        Membership.objects.create(vo=policy.vo, member=find_member(name))
    verdicts = run_review(SYSTEM, policy.vo)[0].sitting.verdicts
    evidence = dict(verdicts.values_list("member__name", "evidence"))
    assert (evidence["u1"], evidence["ann"]["held_count"]) == ({}, 30)
    assert json.dumps(evidence["ann"]) == json.dumps(verdict_on(policy, "ann").evidence)


@pytest.mark.parametrize("judge", [evaluate, evaluate_now])
def test_an_unvetted_providers_own_word_moves_no_other_sites_user(policy, judge):
    def reputations():
        return judge(policy, users).hearing.scores.global_value.tolist()

    users = [find_member(f"u{n}").pk for n in range(8)]
    ensure_logins(["rogue"], as_provider=True)
    before, rogue = reputations(), find_member("rogue")
    items = [
        {"id": f"{n}.{day}", "user": f"u{n}", "provider": "rogue", "finished": str(START + day * DAY)}
        | {"requested": "3600", "actual": "60", "outcome": "completed" if n else "failed"}
        for n in range(6)
        for day in range(30, 60)
    ]
    report_jobs(SYSTEM, items, provider=rogue)
    assert reputations() == pytest.approx(before)
    assert verdict_on(policy, "u0").evidence["excused_counts"] == {"unvetted-report": 30}
    set_vetted(SYSTEM, rogue, True)
    assert reputations()[0] < 0.5


def test_nobody_on_probation_is_a_trusted_witness(member):
    set_trusted(SYSTEM, member, True)
    assert trusted_now()[0].tolist() == [member.pk]
    member.memberships.update(probation_until=timezone.now())
    assert trusted_now()[0].tolist() == []
