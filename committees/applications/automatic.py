"""Having the committee judge an application, and acting on its verdict where the policy allows."""

from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.text import capfirst

from committees.applications.deciding import apply_decision, close, lock_with_vo
from committees.judging.evaluation import evaluate_stored
from committees.judging.explanation import needs_only_more_jobs, summarize
from committees.judging.storage import store
from committees.models import Application, Opinion, Outcome, Policy, Sponsorship, Verdict
from committees.permissions import require_impartial_administrator
from committees.policy.policies import current_policy
from committees.sponsors.probation import start_period
from committees.sponsors.requests import ask_sponsor
from reputation.stored.own_jobs import read_or_catch_up
from vomes.audit.log import record
from vomes.errors import Conflict
from vomes.mail.outbox import queue_mail
from vomes.members.actors import SYSTEM, Actor
from vomes.members.claims import open_claims, refuted_claims
from vomes.operations.background import task
from vomes.organizations.models import Membership
from vomes.organizations.notices import tell_administrators

Status = Application.Status

RENEWAL_REFUSED = "membership.renewal_refused"
RENEWAL_EVENTS = RENEWAL_REFUSED, "membership.renewed", "membership.admitted"


def judge(application: Application, actor: Actor = SYSTEM) -> None:
    """Have the committee judge an open application, and act on the verdict as far as the policy allows."""
    own_jobs = read_or_catch_up(current_policy(application.vo).method, [application.member_id])
    with transaction.atomic():
        lock_with_vo(application)
        if not application.is_open or application.status == Status.UNCONFIRMED:
            return
        own_jobs = own_jobs and own_jobs.checked_for(application.member_id)
        # A confirmed login can bring a founder's membership with it.
        if application.vo.memberships.current().filter(member=application.member).exists():
            close(SYSTEM, application, "You are already a member.")
            return
        findings = evaluate_stored(
            current_policy(application.vo), [application.member_id], as_applicants=True, own_jobs=own_jobs
        )
        application.verdict = verdict = store(findings).verdicts.get()
        application.save()
        record(
            actor,
            "application.judged",
            "Had the committee judge an application",
            vo=application.vo,
            subject=application.member,
            after={"verdict": verdict.outcome},
        )
        if not _obstacle_to_acting(application, verdict):
            admit, reason = verdict.outcome == Outcome.RELIABLE, summarize(verdict)
            apply_decision(SYSTEM, application.vo, [application], admit=admit, reason=reason, silently=False)
        elif application.status != Status.APPEALED:
            _leave_to_a_person(application, verdict)


@task("judge_application")
def judge_application(*, application_id: int, again: bool = False) -> None:
    applications = Application.objects.filter(pk=application_id)
    for application in applications if again else applications.filter(status=Status.EVALUATING):
        judge(application)


def judge_again(actor: Actor, application: Application) -> None:
    require_impartial_administrator(actor, application.vo, application.member)
    if not application.is_queued:
        raise Conflict("Only an application in the queue can be evaluated again.")
    judge(application, actor)


def why_waiting(application: Application) -> str:
    """Return one sentence on why a person has to decide."""
    return _obstacle_to_acting(application, application.verdict) if application.verdict else ""


def _obstacle_to_acting(application: Application, verdict: Verdict) -> str:
    policy = verdict.sitting.policy
    if application.status == Status.APPEALED:
        return "The decline has been appealed, and an appeal is decided by a person."
    if verdict.outcome == Outcome.UNDECIDED:
        return summarize(verdict)
    if verdict.outcome == Outcome.RELIABLE and (refusal := earlier_refusal(application)):
        return f"The committee found the record reliable, but {refusal}, so a person decides."
    if verdict.outcome == Outcome.RELIABLE and not policy.admits_automatically:
        return "The committee found the record reliable, and the policy leaves admitting to a person."
    if verdict.outcome == Outcome.UNRELIABLE and not policy.declines_automatically:
        return "The committee found the record unreliable, and the policy leaves declining to a person."
    return ""


def earlier_refusal(application: Application) -> str:
    """Return what a person has held against this applicant, which only a person may set aside."""
    vo, member = application.vo, application.member
    # The plain questions come first, since the others take Django longer to write than to ask.
    if member.claims.exists() and refuted_claims(member, vo).exists():
        return "a claim to someone else's login was rejected"
    if member.certificates.exists() and member.certificates.refuted(vo).exists():
        return "a claim to someone else's certificate was rejected"
    ended_badly = Q(status=Membership.Status.REMOVED) | Q(ended_suspended=True)
    if vo.memberships.filter(ended_badly, member=member).exists():
        return "an earlier membership ended in removal or suspension"
    if vo.memberships.filter(member=member, ends_at__lte=timezone.now()).exists():
        return "an earlier membership reached the end date that an administrator had set"
    renewals = member.audit_entries.filter(vo=vo, action__in=RENEWAL_EVENTS).order_by("pk")
    if renewals.values_list("action", flat=True).last() == RENEWAL_REFUSED:
        return "an administrator refused to renew an earlier membership"
    if vo.applications.filter(member=member, status=Status.DECLINED, decided_automatically=False).exists():
        return "an administrator declined an earlier application"
    return ""


def _leave_to_a_person(application: Application, verdict: Verdict) -> None:
    """Turn to the sponsor where their word would be enough, and otherwise to the administrators."""
    vo, why = application.vo, why_waiting(application)
    was_in_queue = vo.applications.queued().contains(application)
    if application.status == Status.EVALUATING:
        application.status = Status.UNDECIDED
        application.save()
        queue_mail(application.member.email, "undecided", {"application": application, "why": why})
    if sponsorship := Sponsorship.objects.filter(application=application).first():
        _follow_sponsorship(application, sponsorship, verdict)
        why = f"{why} They named a sponsor: {sponsorship.sponsor or sponsorship.named}. {sponsorship.note}"
    if not was_in_queue and vo.applications.queued().contains(application):
        tell_administrators(vo, "case_waiting", about=application.member, application=application, why=why)


def _follow_sponsorship(application: Application, sponsorship: Sponsorship, verdict: Verdict) -> None:
    state, policy = Sponsorship.Status, verdict.sitting.policy
    if sponsorship.status not in (state.NAMED, state.ASKED, state.VOUCHED):
        return
    if obstacle := _obstacle_to_probation(application, verdict):
        has_vouched = sponsorship.status == state.VOUCHED
        sponsorship.status, sponsorship.note = state.NOT_ENOUGH if has_vouched else state.NAMED, obstacle
        sponsorship.save()
    elif sponsorship.status == state.NAMED:
        ask_sponsor(sponsorship, policy)
    elif sponsorship.status == state.VOUCHED:
        reason = (
            f"A sponsor has vouched, so the membership starts on probation: "
            f"for {policy.probation_days} days, or until enough jobs have gone well."
        )
        apply_decision(SYSTEM, application.vo, [application], admit=True, reason=reason, silently=False)
        start_period(SYSTEM, sponsorship)


def _obstacle_to_probation(application: Application, verdict: Verdict) -> str:
    """Return why a sponsor's word cannot admit this applicant, or "" if it can."""
    vo, member, policy = application.vo, application.member, verdict.sitting.policy
    if policy.sponsors == Policy.Sponsors.NOBODY or not policy.admits_automatically:
        return "The policy leaves admitting to an administrator."
    if verdict.outcome != Outcome.UNDECIDED or not needs_only_more_jobs(verdict):
        return "They have a record of their own, which a sponsor cannot override."
    has_jobs_to_come = open_claims([member.pk], vo).filter(is_on_record=True).exists()
    has_jobs_to_come |= member.logins.unconfirmed_in(vo).exists()
    if has_jobs_to_come or verdict.reason == Verdict.Reason.CONTESTED_CLAIM:
        return "A login that they claim has to be settled first."
    if application.opinions.filter(judgment=Opinion.Judgment.UNRELIABLE).exists():
        return "A representative finds them unreliable."
    if vo.sponsorships.filter(member=member, status=Sponsorship.Status.REFUSED).exists():
        return "A sponsor has refused them before."
    if vo.sponsorships.filter(member=member, status=Sponsorship.Status.ENDED).exists():
        return "They have left on probation before."
    refusal = earlier_refusal(application)
    return refusal and f"{capfirst(refusal)}."
