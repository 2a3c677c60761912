import io
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from committees.applications import deciding
from committees.models import Flag, Review
from committees.policy.policies import change_policy
from committees.reviews import flags, running
from committees.reviews.schedule import next_review_at
from committees.tasks import start_due_reviews
from tests.background import run_pending
from tests.cast import acting, make_member
from tests.committee import apply, run_jobs, settled, subjects_mailed_to
from vomes.errors import Conflict, Forbidden
from vomes.members.actors import SYSTEM
from vomes.members.claims import claim_logins
from vomes.organizations import memberships, terms
from vomes.organizations.invitations import accept_invitation, invite
from vomes.organizations.models import VO, Membership

pytestmark = pytest.mark.usefixtures("representative")


@pytest.fixture
def failing(member):
    run_jobs(member, failed=40)
    return member


def review(vo):
    return running.run_review(SYSTEM, vo)[0]


def standing(vo, member):
    return vo.memberships.get(member=member).standing


def grow_to(vo, size):
    for number in range(size - vo.memberships.count()):
        Membership.objects.create(vo=vo, member=make_member(f"quiet{number}"))


def suspend_by_review(vo):
    change_policy(SYSTEM, vo, review_action="suspend", suspension_cap=1)
    return review(vo).flags.get()


def test_a_review_flags_by_default_and_tells_the_administrators(vo, failing, administrator):
    run = review(vo)
    assert (run.unreliable, run.undecided, run.flagged, run.suspended) == (1, 1, 1, 0)
    assert (run.flags.get().member, standing(vo, failing)) == (failing, "active")
    assert subjects_mailed_to(administrator) == ["Astro: the review needs you"]


def test_one_flag_stands_through_later_reviews_and_clears_on_recovery(vo, failing):
    review(vo)
    assert review(vo).flagged == 0
    run_jobs(failing, in_time=600)
    review(vo)
    assert Flag.objects.get().status == "cleared"


def test_a_fresh_claim_does_not_shield_a_member(vo, failing):
    claim_logins(acting(failing), failing, ["anything@anywhere"])
    assert review(vo).flagged == 1


@pytest.mark.parametrize(("size", "suspended"), [(20, 1), (19, 0)])
def test_a_review_suspends_at_most_five_percent_and_otherwise_asks(vo, failing, size, suspended):
    change_policy(SYSTEM, vo, review_action="suspend")
    grow_to(vo, size)
    run = review(vo)
    assert (run.suspended, run.was_stopped, run.flagged) == (suspended, not suspended, 1)
    assert standing(vo, failing) == ("suspended" if suspended else "active")


def test_a_dismissed_flag_returns_only_with_new_evidence(vo, failing, administrator):
    flags.dismiss_flag(acting(administrator), review(vo).flags.get(), "A broken library")
    run_jobs(failing, in_time=20, failed=2)
    assert (review(vo).unreliable, Flag.objects.waiting().count()) == (1, 0)
    run_jobs(failing, failed=1)
    assert review(vo).flagged == 1


def test_a_review_does_not_undo_an_admission_by_a_person(vo, administrator):
    change_policy(SYSTEM, vo, declines_automatically=False, review_action="suspend", suspension_cap=1)
    application = apply(vo, "bob", failed=40)
    deciding.decide(acting(administrator), application, admit=True, reason="A course for beginners")
    assert (review(vo).suspended, standing(vo, application.member)) == (0, "active")


def test_restoring_from_the_member_page_counts_as_reinstating(vo, failing, administrator):
    flag = suspend_by_review(vo)
    memberships.restore(acting(administrator), vo.memberships.get(member=failing))
    assert (settled(flag).status, review(vo).suspended) == ("reinstated", 0)


def test_renewing_is_no_ruling(vo, failing):
    vo.membership_days = 30
    vo.save()
    vo.memberships.update(expires_at=timezone.now() + timedelta(days=3))
    terms.renew(acting(failing), vo.memberships.get(member=failing))
    assert review(vo).flagged == 1


def test_confirming_a_flag_suspends_with_the_reason_and_can_be_taken_back(vo, failing, administrator):
    flag = review(vo).flags.get()
    flags.confirm_flag(acting(administrator), flag, "Weeks of failures")
    assert (standing(vo, failing), vo.memberships.get(member=failing).status_reason) == (
        "suspended",
        "Weeks of failures",
    )
    with pytest.raises(Conflict):
        flags.dismiss_flag(acting(administrator), flag, "Too late")
    flags.reinstate(acting(administrator), flag, "Mended")
    assert standing(vo, failing) == "active"


def test_an_administrator_does_not_dismiss_their_own_flag(vo, administrator):
    Membership.objects.create(vo=vo, member=administrator)
    run_jobs(administrator, failed=40)
    with pytest.raises(Forbidden, match="own case"):
        flags.dismiss_flag(acting(administrator), review(vo).flags.get(), "I am fine")


@pytest.mark.parametrize(
    ("grant", "after", "status"), [(True, "active", "reinstated"), (False, "suspended", "confirmed")]
)
def test_an_automatic_suspension_is_appealed_to_a_person(vo, failing, administrator, grant, after, status):
    flag = suspend_by_review(vo)
    appeal = flags.appeal_suspension(acting(failing), vo.memberships.get(member=failing), "It is mended")
    flags.answer_appeal(acting(administrator), appeal, grant=grant, reason="We talked")
    assert (standing(vo, failing), settled(flag).status) == (after, status)
    assert len(subjects_mailed_to(failing)) == 3


def test_after_long_downtime_one_review_catches_up(vo, other_vo):
    VO.objects.filter(pk=vo.pk).update(created_at=timezone.now() - timedelta(weeks=10))
    for _ in range(3):
        start_due_reviews()
        start_due_reviews()
        run_pending()
    run = Review.objects.get()
    assert (run.vo, next_review_at(vo)) == (vo, run.ran_at + timedelta(days=7))


def test_a_review_job_that_runs_twice_reviews_once(vo):
    for _ in range(2):
        running.review_vo(vo_id=vo.pk, due_at="2026-01-01T00:00:00+00:00")
    assert Review.objects.count() == 1


def test_a_schedule_of_zero_leaves_reviews_to_people(vo, administrator):
    change_policy(SYSTEM, vo, review_minutes=0)
    assert next_review_at(vo) is None
    running.request_review(acting(administrator), vo)
    run_pending()
    assert Review.objects.count() == 1


@pytest.mark.parametrize(("options", "stored"), [(["--dry-run"], 0), ([], 1)])
def test_the_review_command_says_what_is_done(vo, failing, options, stored):
    out = io.StringIO()
    call_command("review", "--vo", "Astro", *options, stdout=out, stderr=io.StringIO())
    assert "mia,unreliable,0.0000,0.0000,1.0000,flag" in out.getvalue().splitlines()
    assert (Review.objects.count(), Flag.objects.count()) == (stored, stored)


def test_a_review_does_not_undo_an_invitation(vo, administrator, outsider):
    run_jobs(outsider, failed=50)
    invite(acting(administrator), vo, [outsider.email])
    accept_invitation(acting(outsider), vo.invitations.get())
    assert running.plan_review(SYSTEM, vo).action_on(outsider.pk) == "spare"
