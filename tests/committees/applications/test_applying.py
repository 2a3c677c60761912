from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone

from committees.applications import applying, automatic, deciding
from committees.models import Application
from committees.policy.policies import change_policy
from tests.cast import acting, make_member, make_person
from tests.certificates import give_certificate
from tests.committee import apply, run_jobs, settled, subjects_mailed_to
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.exports.certificates import add_certificate, reject_certificate, remove_certificate
from vomes.mail.models import Mail
from vomes.members.actors import SYSTEM
from vomes.members.claims import claim_logins, confirm_claim, reject_claim, withdraw_claim
from vomes.members.confirmation import take_possession
from vomes.members.models import Account
from vomes.organizations import memberships, usage, vos

pytestmark = pytest.mark.usefixtures("representative")

FORM = {"full_name": "Zoë O'Néill", "institution": "Lakeside", "purpose": "Galaxy shapes"}


def is_member(vo, application):
    return vo.memberships.in_good_standing().filter(member=application.member).exists()


def test_a_strong_history_is_admitted_automatically(vo):
    application = apply(vo, "ann", in_time=200)
    assert (application.status, application.decided_automatically) == ("admitted", True)
    assert is_member(vo, application)
    assert subjects_mailed_to(application.member) == ["Welcome to Astro"]


def test_a_poor_history_is_declined_with_the_reason(vo):
    application = apply(vo, "bob", in_time=10, failed=30)
    assert application.status == "declined"
    assert not is_member(vo, application)
    assert "30 of 40 recent jobs failed or ran out of time" in Mail.objects.get(to="bob@example.org").body


@pytest.mark.parametrize("history", [{}, {"failed": 9}, {"in_time": 9}])
def test_under_ten_jobs_is_undecided_however_they_went(vo, administrator, history):
    application = apply(vo, "new", **history)
    assert (application.status, application.verdict.reason) == ("undecided", "too-little-evidence")
    assert subjects_mailed_to(administrator) == ["Astro: New is waiting for a decision"]


def test_without_a_committee_nobody_is_admitted(vo):
    vo.representatives.all().delete()
    application = apply(vo, "ann", in_time=200)
    assert (application.status, application.verdict.reason) == ("undecided", "no-committee")


def test_a_suspended_representative_has_no_voice(vo, representative):
    memberships.suspend(SYSTEM, vo.memberships.get(member=representative), "Left the field")
    assert apply(vo, "ann", in_time=200).verdict.reason == "no-committee"


def test_a_claimed_history_counts_only_once_it_is_confirmed(vo, administrator):
    run_jobs(make_member("a.nn@kth"), in_time=200)
    application = apply(vo, "ann", logins=["a.nn@kth"])
    assert (application.verdict.reason, application.verdict.interactions) == ("unconfirmed-claim", 0)

    confirm_claim(acting(administrator), application.member.claims.get(), vo)
    assert (settled(application).status, application.verdict.interactions) == ("admitted", 200)


@pytest.mark.parametrize("history", [{"in_time": 200}, {"failed": 200}])
def test_an_open_claim_keeps_even_a_clear_case_undecided(vo, history):
    assert apply(vo, "ann", logins=["other@kth"], **history).status == "undecided"


def test_claiming_the_login_of_another_member_is_flagged(vo, administrator, member):
    application = apply(vo, "eve", logins=[member.name], in_time=200)
    assert (application.status, application.verdict.reason) == ("undecided", "contested-claim")


def test_after_a_rejected_claim_on_another_persons_login_a_person_decides(vo, administrator, member):
    application = apply(vo, "eve", logins=[member.name], in_time=200)
    reject_claim(acting(administrator), application.member.claims.get(), "That is Mia's.", vo)
    assert settled(application).status == "undecided"
    assert "a person decides" in automatic.why_waiting(application)


@pytest.mark.parametrize(
    ("setting", "history"),
    [("admits_automatically", {"in_time": 200}), ("declines_automatically", {"failed": 50})],
)
def test_a_policy_can_leave_clear_cases_to_a_person(vo, setting, history):
    change_policy(SYSTEM, vo, **{setting: False})
    application = apply(vo, "ann", **history)
    assert application.status == "undecided"
    assert "the policy leaves" in automatic.why_waiting(application)


def test_nothing_is_decided_before_the_email_is_confirmed(vo, administrator):
    applying.register_and_apply(vo, email="Zoe@Example.org", **FORM)
    application = settled(Application.objects.get())
    assert (application.status, application.verdict) == ("unconfirmed", None)
    assert (application.member.full_name, application.member.email) == ("Zoë O'Néill", "Zoe@Example.org")
    with pytest.raises(Conflict, match="before their email is confirmed"):
        deciding.decide(acting(administrator), application, admit=True, reason="I know her")

    take_possession(application.member.account, "a long password")
    assert settled(application).status == "undecided"


def test_registering_twice_in_another_letter_case_makes_one_application(vo):
    applying.register_and_apply(vo, email="zoe@example.org", **FORM)
    applying.register_and_apply(vo, email="ZOE@example.org", **FORM)
    assert Application.objects.count() == 1
    assert Account.objects.filter(email="zoe@example.org").count() == 1


def test_a_stranger_cannot_apply_in_the_name_of_someone_with_an_account(vo, outsider):
    applying.register_and_apply(vo, email=outsider.email, logins=["x@kth"], **FORM)
    assert not Application.objects.exists()
    assert not outsider.claims.exists()
    assert "Sign in and apply" in Mail.objects.get(to=outsider.email).body


def test_a_submission_that_rolls_back_sends_no_mail(vo):
    with pytest.raises(Refusal, match="login"):
        applying.register_and_apply(vo, email="zoe@example.org", logins=["a\nb"], **FORM)
    assert not Mail.objects.filter(to="zoe@example.org").exists()
    assert not Account.objects.filter(email="zoe@example.org").exists()


@pytest.mark.parametrize(
    ("history", "cause"),
    [({}, "already applied"), ({"in_time": 200}, "already a member"), ({"failed": 50}, "declined")],
)
def test_a_second_application_is_refused_with_the_cause(vo, history, cause):
    member = apply(vo, "ann", **history).member
    with pytest.raises(Conflict, match=cause), transaction.atomic():
        applying.apply(acting(member), vo, member, "Again")
    assert Application.objects.count() == 1


def test_withdrawing_makes_room_for_a_new_application(vo):
    first = apply(vo, "ann")
    applying.withdraw(acting(first.member), first)
    assert applying.apply(acting(first.member), vo, first.member, "Again").pk != first.pk


def test_someone_a_person_declined_is_never_admitted_automatically_later(vo, administrator):
    first = apply(vo, "ann")
    deciding.decide(acting(administrator), first, admit=False, reason="Not our field")
    Application.objects.update(decided_at=timezone.now() - timedelta(days=91))
    run_jobs(first.member, in_time=200)
    second = settled(applying.apply(acting(first.member), vo, first.member, "Again"))
    assert (second.verdict.outcome, second.status) == ("reliable", "undecided")


def test_a_removed_member_cannot_walk_back_in(vo, administrator, member):
    run_jobs(member, in_time=200)
    memberships.remove(acting(administrator), vo.memberships.get(member=member), "Misconduct")
    assert settled(applying.apply(acting(member), vo, member, "Again")).status == "undecided"


def test_an_appeal_is_decided_by_a_person_and_only_once(vo, administrator):
    application = apply(vo, "bob", failed=50)
    applying.appeal_decline(acting(application.member), application, "A broken library")
    automatic.judge_again(acting(administrator), application)
    assert application.status == "appealed"

    deciding.decide(acting(administrator), application, admit=False, reason="It went on for months")
    with pytest.raises(Conflict, match="only once"):
        applying.appeal_decline(acting(application.member), application, "Please")


def test_only_the_applicant_withdraws(vo, administrator):
    with pytest.raises(Forbidden):
        applying.withdraw(acting(administrator), apply(vo, "ann"))


def test_the_usage_policy_is_signed_on_applying(vo):
    usage.publish_usage_policy(SYSTEM, vo, "Be kind.", grace_days=30)
    ann = make_person("ann")
    run_jobs(ann, in_time=200)
    with pytest.raises(Refusal, match="usage policy"):
        applying.apply(acting(ann), vo, ann, "Galaxy shapes")
    assert is_member(vo, settled(applying.apply(acting(ann), vo, ann, "Shapes", accepts_usage_policy=True)))


def test_closing_a_vo_closes_its_open_applications(vo):
    application = apply(vo, "ann")
    vos.close_vo(SYSTEM, vo)
    assert (settled(application).status, application.decision_reason) == ("withdrawn", "Astro has closed.")


def test_joining_by_another_way_takes_the_case_out_of_the_queue(vo):
    memberships.admit(SYSTEM, vo, apply(vo, "ann").member)
    assert not vo.applications.open().exists()


def test_the_judging_job_may_run_twice(vo):
    application = apply(vo, "ann")
    automatic.judge_application(application_id=application.pk)
    assert application.member.verdicts.count() == 1
    assert subjects_mailed_to(application.member) == ["Astro has your application"]


def test_a_rejected_claim_cannot_be_washed_by_claiming_again_and_withdrawing(vo, administrator, outsider):
    case = apply(vo, "ann", [outsider.name], in_time=50)
    ann = case.member
    reject_claim(acting(administrator), ann.claims.get(), "Not hers", vo)
    withdraw_claim(acting(ann), *claim_logins(acting(ann), ann, [outsider.name]))
    assert settled(case).status == "undecided"


def test_a_rejected_claim_to_anothers_certificate_leaves_admitting_to_a_person(vo, administrator, outsider):
    give_certificate(outsider, "/CN=Oscar")
    ann = make_person("ann")
    run_jobs(ann, in_time=50)
    claimed = add_certificate(acting(ann), ann, "/CN=Oscar")
    case = settled(applying.apply(acting(ann), vo, ann, "Stars"))
    reject_certificate(acting(administrator), claimed, "Not hers", vo)
    with pytest.raises(Refusal, match="stays on record"):
        remove_certificate(acting(ann), claimed)
    assert settled(case).status == "undecided"


def test_an_applicant_who_turns_out_to_be_a_founder_is_not_declined(vo, administrator):
    run_jobs(vo.memberships.create(member=make_member("x@north")).member, failed=50)
    case = apply(vo, "xena", ["x@north"])
    confirm_claim(acting(administrator), case.member.claims.get(), vo)
    assert (settled(case).status, case.decision_reason) == ("withdrawn", "You are already a member.")


def test_applying_again_before_confirming_changes_nothing(vo):
    for name in "Ann", "Someone else":
        applying.register_and_apply(vo, email="a@example.org", full_name=name, institution="", purpose=name)
    assert list(vo.applications.values_list("member__full_name", "purpose")) == [("Ann", "Ann")]


def test_someone_signed_in_can_apply_as_a_provider(vo, outsider, client_of):
    client_of(outsider).post(
        "/vo/astro/apply/", {"purpose": "Disks", "role": "provider", "institution": "KTH"}
    )
    applicant = vo.applications.get().member
    assert (applicant.is_user, applicant.is_provider, applicant.institution.name) == (False, True, "KTH")
