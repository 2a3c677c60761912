"""Admitting and declining applicants, and closing an application without a decision."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from committees.models import Application
from committees.permissions import require_impartial_administrator
from committees.reviews.rulings import record_rulings
from vomes.audit.log import Change, record, record_many
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.mail.outbox import queue_mail, queue_mails
from vomes.members.actors import SYSTEM, Actor, require
from vomes.members.texts import clean_reason
from vomes.organizations import memberships
from vomes.organizations.invitations import revoke_invitations_to
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.organizations.vos import require_open

Status = Application.Status


MOST_AT_ONCE = 5000


@dataclass(frozen=True)
class BulkResult:
    decided: int
    skipped: int


@transaction.atomic
def decide(
    actor: Actor, application: Application, *, admit: bool, reason: str, silently: bool = False
) -> None:
    """Admit or decline an applicant, as a person. `silently` declines junk without a mail."""
    require_impartial_administrator(actor, application.vo, application.member)
    lock_with_vo(application)
    reason = _check_decision(application.vo, admit, reason, silently)
    if not application.is_open:
        raise Conflict(f"This application has already been {application.status}.")
    if admit and application.status == Status.UNCONFIRMED:
        raise Conflict("Nobody is admitted before their email is confirmed.")
    _decide_in_person(actor, application.vo, [application], admit, reason, silently)


@transaction.atomic
def decide_many(
    actor: Actor, vo: VO, application_ids: Iterable[int], *, admit: bool, reason: str, silently: bool = False
) -> BulkResult:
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
    _decide_in_person(actor, vo, decidable, admit, reason, silently)
    return BulkResult(len(decidable), len(wanted) - len(decidable))


def apply_decision(
    actor: Actor, vo: VO, applications: Sequence[Application], *, admit: bool, reason: str, silently: bool
) -> None:
    """Store a decision, admit if so decided, and write the audit entries and mails.

    The caller has checked the decision, and holds the locks of the VO and of the applications.
    """
    status = Status.ADMITTED if admit else Status.DECLINED
    changes = [Change(each.member, {"status": each.status}, {"status": status}) for each in applications]
    # An address that nobody has confirmed may be a stranger's.
    told = [each for each in applications if not silently and each.status != Status.UNCONFIRMED]
    outcome = {
        "status": status.value,
        "decided_at": timezone.now(),
        "decided_by": actor.member,
        "decided_automatically": actor is SYSTEM,
        # The reason for a silent decline is for the audit log, not for the applicant's status page.
        "decision_reason": "" if silently else reason,
        "awaits_answer": False,
    }
    vo.applications.filter(pk__in=[each.pk for each in applications]).update(**outcome)
    for application in applications:
        for name, value in outcome.items():
            setattr(application, name, value)
    if admit:
        memberships.admit_many(actor, vo, [each.member for each in applications])
    else:
        revoke_invitations_to(vo, [each.member for each in applications])
    summary = f"{status.label} an applicant{' without a mail' if silently else ''}"
    record_many(actor, f"application.{status}", summary, changes, vo=vo, reason=reason)
    queue_mails(f"application_{status}", [(each.member.email, {"application": each}) for each in told])


def close(actor: Actor, application: Application, reason: str = "") -> None:
    """End an open application without a decision. Giving up an appeal leaves the decline standing."""
    before = application.status
    application.status = Status.DECLINED if before == Status.APPEALED else Status.WITHDRAWN
    application.decision_reason = reason or application.decision_reason
    application.awaits_answer = False
    application.save()
    record(
        actor,
        "application.withdrawn",
        "Withdrew an application",
        vo=application.vo,
        subject=application.member,
        reason=reason,
        before={"status": before},
        after={"status": application.status},
    )
    if before != Status.UNCONFIRMED:
        queue_mail(application.member.email, "withdrawn", {"application": application, "reason": reason})


def _decide_in_person(
    actor: Actor, vo: VO, applications: list[Application], admit: bool, reason: str, silently: bool
) -> None:
    apply_decision(actor, vo, applications, admit=admit, reason=reason, silently=silently)
    if admit:
        record_rulings(vo, [each.member_id for each in applications])


def lock_with_vo(application: Application) -> None:
    """Lock the VO and then the application. Locking in two orders could deadlock."""
    lock(application.vo)
    lock(application)


def _check_decision(vo: VO, admit: bool, reason: str, silently: bool) -> str:
    require_open(vo)
    if admit and silently:
        raise Refusal("Only a decline can be silent.", field="silently")
    return clean_reason(reason)
