"""Admitting and declining, by the committee or by a person."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from committees.judging.evaluation import evaluate_stored
from committees.judging.explanation import summarize
from committees.judging.storage import store
from committees.models import Application, Outcome, Verdict
from committees.notices import tell_administrators
from committees.permissions import require_impartial_administrator
from committees.policies import current_policy
from committees.rulings import record_rulings
from reputation.scores import catch_up
from vomes.audit.log import record
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.locking import lock
from vomes.mail.outbox import queue_mail
from vomes.members.actors import SYSTEM, Actor, require
from vomes.members.models import Login, LoginClaim
from vomes.members.texts import clean_reason
from vomes.operations.jobs import job
from vomes.organizations import memberships
from vomes.organizations.models import VO, Membership
from vomes.organizations.permissions import administers
from vomes.organizations.vos import require_open

Status = Application.Status


@dataclass(frozen=True)
class Tally:
    decided: int
    skipped: int


def judge(application: Application, actor: Actor = SYSTEM) -> None:
    """Have the committee judge an open application, and act on the verdict as far as the policy allows."""
    catch_up(current_policy(application.vo).method)
    with transaction.atomic():
        _lock(application)
        if not application.is_open or application.status == Status.UNCONFIRMED:
            return
        findings = evaluate_stored(
            current_policy(application.vo), [application.member_id], as_applicants=True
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
            _conclude(SYSTEM, application, verdict.outcome == Outcome.RELIABLE, summarize(verdict))
        elif application.status == Status.EVALUATING:
            _queue(application)


@job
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
    """One sentence on why a person has to decide."""
    return _obstacle_to_acting(application, application.verdict) if application.verdict else ""


@transaction.atomic
def decide(
    actor: Actor, application: Application, *, admit: bool, reason: str, silently: bool = False
) -> None:
    """A person's decision. `silently` declines junk without a mail."""
    require_impartial_administrator(actor, application.vo, application.member)
    reason = _check_decision(application.vo, admit, reason, silently)
    _lock(application)
    if not application.is_open:
        raise Conflict(f"This application has already been {application.status}.")
    if admit and application.status == Status.UNCONFIRMED:
        raise Conflict("Nobody is admitted before their email is confirmed.")
    # An address that nobody has confirmed may be a stranger's.
    _conclude(actor, application, admit, reason, silently or application.status == Status.UNCONFIRMED)
    if admit:
        record_rulings(application.vo, [application.member_id])


@transaction.atomic
def decide_many(
    actor: Actor, vo: VO, application_ids: Iterable[int], *, admit: bool, reason: str, silently: bool = False
) -> Tally:
    """Decide those that can be, and skip the rest: the already decided, and the actor's own."""
    require(administers(actor, vo))
    reason = _check_decision(vo, admit, reason, silently)
    wanted, decided = set(application_ids), 0
    if not wanted:
        raise Refusal("Select at least one application.", field="applications")
    for application in vo.applications.filter(pk__in=wanted).order_by("pk"):
        try:
            decide(actor, application, admit=admit, reason=reason, silently=silently)
        except (Conflict, Forbidden):
            continue
        decided += 1
    return Tally(decided, len(wanted) - decided)


def _lock(application: Application) -> None:
    # The VO first, as in admitting and in closing it: two orders could deadlock.
    lock(application.vo)
    lock(application)


def _check_decision(vo: VO, admit: bool, reason: str, silently: bool) -> str:
    require_open(vo)
    if admit and silently:
        raise Refusal("Only a decline can be silent.", field="silently")
    return clean_reason(reason)


def _obstacle_to_acting(application: Application, verdict: Verdict) -> str:
    policy = verdict.sitting.policy
    if application.status == Status.APPEALED:
        return "The decline has been appealed, and an appeal is decided by a person."
    if verdict.outcome == Outcome.UNDECIDED:
        return summarize(verdict)
    if verdict.outcome == Outcome.RELIABLE and (refusal := _earlier_refusal(application)):
        return f"The committee found the record reliable, but {refusal}, so a person decides."
    if verdict.outcome == Outcome.RELIABLE and not policy.admits_automatically:
        return "The committee found the record reliable, and the policy leaves admitting to a person."
    if verdict.outcome == Outcome.UNRELIABLE and not policy.declines_automatically:
        return "The committee found the record unreliable, and the policy leaves declining to a person."
    return ""


def _earlier_refusal(application: Application) -> str:
    """What a person has held against this applicant, which only a person may set aside."""
    vo, member = application.vo, application.member
    held_by_others = Login.objects.exclude(member=member).exclude(member__email="").values("name")
    if member.claims.filter(status=LoginClaim.Status.REJECTED, name__in=held_by_others).exists():
        return "a claim to someone else's login was rejected"
    if vo.memberships.filter(
        Q(status=Membership.Status.REMOVED) | Q(ended_suspended=True), member=member
    ).exists():
        return "an earlier membership ended in removal or suspension"
    if vo.applications.filter(member=member, status=Status.DECLINED, decided_automatically=False).exists():
        return "an administrator declined an earlier application"
    return ""


def _queue(application: Application) -> None:
    application.status = Status.UNDECIDED
    application.save()
    context = {"application": application, "why": why_waiting(application)}
    queue_mail(application.member.email, "undecided", context)
    tell_administrators(application.vo, "case_waiting", about=application.member, **context)


def _conclude(
    actor: Actor, application: Application, admit: bool, reason: str, silently: bool = False
) -> None:
    before = application.status
    application.status = Status.ADMITTED if admit else Status.DECLINED
    application.decided_at, application.decided_by = timezone.now(), actor.member
    application.decided_automatically = actor is SYSTEM
    # The reason for a silent decline is for the audit log, not for the applicant's status page.
    application.decision_reason = "" if silently else reason
    application.awaits_answer = False
    application.save()
    if admit:
        memberships.admit(actor, application.vo, application.member)
    record(
        actor,
        f"application.{application.status}",
        f"{application.get_status_display()} an applicant{' without a mail' if silently else ''}",
        vo=application.vo,
        subject=application.member,
        reason=reason,
        before={"status": before},
        after={"status": application.status},
    )
    if not silently:
        queue_mail(
            application.member.email, f"application_{application.status}", {"application": application}
        )
