"""Admitting and declining, by the committee or by a person."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Q

from committees.conclusions import close, conclude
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
from vomes.bulk import filled_relations
from vomes.errors import Conflict, Refusal
from vomes.locking import lock
from vomes.mail.outbox import queue_mail
from vomes.members.actors import SYSTEM, Actor, require
from vomes.members.claims import refuted_claims
from vomes.members.texts import clean_reason
from vomes.operations.background import task
from vomes.organizations.models import VO, Membership
from vomes.organizations.permissions import administers
from vomes.organizations.vos import require_open

Status = Application.Status

MOST_AT_ONCE = 5000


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
        # A confirmed login can bring a founder's membership with it.
        if application.vo.memberships.current().filter(member=application.member).exists():
            close(SYSTEM, application, "You are already a member.")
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
            admit, reason = verdict.outcome == Outcome.RELIABLE, summarize(verdict)
            conclude(SYSTEM, application.vo, [application], admit=admit, reason=reason, silently=False)
        elif application.status == Status.EVALUATING:
            _queue(application)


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
    """One sentence on why a person has to decide."""
    return _obstacle_to_acting(application, application.verdict) if application.verdict else ""


@transaction.atomic
def decide(
    actor: Actor, application: Application, *, admit: bool, reason: str, silently: bool = False
) -> None:
    """A person's decision. `silently` declines junk without a mail."""
    require_impartial_administrator(actor, application.vo, application.member)
    _lock(application)
    reason = _check_decision(application.vo, admit, reason, silently)
    if not application.is_open:
        raise Conflict(f"This application has already been {application.status}.")
    if admit and application.status == Status.UNCONFIRMED:
        raise Conflict("Nobody is admitted before their email is confirmed.")
    _rule(actor, application.vo, [application], admit, reason, silently)


@transaction.atomic
def decide_many(
    actor: Actor, vo: VO, application_ids: Iterable[int], *, admit: bool, reason: str, silently: bool = False
) -> Tally:
    """Decide those that can be, and skip the rest: the already decided, and the actor's own."""
    require(administers(actor, vo))
    lock(vo)
    reason = _check_decision(vo, admit, reason, silently)
    wanted = set(application_ids)
    if not wanted:
        raise Refusal("Select at least one application.", field="applications")
    if len(wanted) > MOST_AT_ONCE:
        raise Refusal(f"Decide at most {MOST_AT_ONCE:,} applications at once.", field="applications")
    selected = vo.applications.open().filter(pk__in=wanted).select_related("member").order_by("pk")
    decidable = [
        each
        for each in selected.select_for_update(of=["self"])
        if not actor.is_member(each.member) and not (admit and each.status == Status.UNCONFIRMED)
    ]
    _rule(actor, vo, decidable, admit, reason, silently)
    return Tally(len(decidable), len(wanted) - len(decidable))


def _rule(
    actor: Actor, vo: VO, applications: list[Application], admit: bool, reason: str, silently: bool
) -> None:
    conclude(actor, vo, applications, admit=admit, reason=reason, silently=silently)
    if admit:
        record_rulings(vo, [each.member_id for each in applications])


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
    has = filled_relations(member, "claims", "certificates", "memberships")
    if "claims" in has and refuted_claims(member).exists():
        return "a claim to someone else's login was rejected"
    if "certificates" in has and member.certificates.refuted().exists():
        return "a claim to someone else's certificate was rejected"
    ended_badly = Q(status=Membership.Status.REMOVED) | Q(ended_suspended=True)
    if "memberships" in has and vo.memberships.filter(ended_badly, member=member).exists():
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
