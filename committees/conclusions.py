"""How applications end: by a decision, whoever made it and on however many, or without one."""

from collections.abc import Sequence

from django.utils import timezone

from committees.models import Application
from vomes.audit.log import Change, record, record_many
from vomes.mail.outbox import queue_mail, queue_mails
from vomes.members.actors import SYSTEM, Actor
from vomes.organizations import memberships
from vomes.organizations.models import VO

Status = Application.Status


def conclude(
    actor: Actor, vo: VO, applications: Sequence[Application], *, admit: bool, reason: str, silently: bool
) -> None:
    """The caller holds the locks of the VO and of its open applications, and has checked the decision."""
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
