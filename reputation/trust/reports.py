"""Taking feedback in, and taking it back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from django.db import transaction
from django.utils import timezone

from reputation.scoring.feedback import values
from reputation.stored.changes import lock_records
from reputation.trust.models import Feedback, Revision
from vomes.api.errors import ItemRefusal
from vomes.audit.log import record
from vomes.errors import Conflict, Refusal
from vomes.members.actors import Actor, require
from vomes.members.lookups import ensure_logins
from vomes.members.models import Member
from vomes.members.texts import clean_line, clean_reason

MOST_REPORTS = 1000
MOST_ATTRIBUTES = 32
LONGEST_PATH = 32
CLOCK_SKEW = timedelta(minutes=10)


@dataclass(frozen=True)
class NewFeedback:
    """Feedback to store. With `reference`, the service's own id for it, sending it again does no harm."""

    client: str
    service: str
    feedback: float
    attributes: Mapping[str, object] = field(default_factory=dict)
    path: Sequence[str] = ()
    time: datetime = field(default_factory=timezone.now)
    reference: str = ""


@transaction.atomic
def report_feedback(actor: Actor, reports: Sequence[NewFeedback], *, only_for: Member | None = None) -> int:
    """Store all the reports or none, and tell how many were new. Unknown names become members."""
    require(actor.is_operator)
    if only_for is not None:
        own = set(only_for.logins.values_list("name", flat=True))
        require(all(each.service in own for each in reports), "A provider can report only its own feedback.")
    _check_all(reports)
    # Ids must become visible in order, or a cache's cursor could pass over a record.
    lock_records()
    fresh = _without_repeats(reports)
    if fresh:
        _store(fresh)
        record(actor, "trust.feedback_reported", "Reported feedback", after={"records": len(fresh)})
    return len(fresh)


@transaction.atomic
def withdraw_feedback(actor: Actor, feedback: Feedback, reason: str) -> None:
    """Take a mistaken or malicious report out of every score."""
    require(actor.is_operator)
    reason = clean_reason(reason)
    deleted, _ = Feedback.objects.filter(pk=feedback.pk).delete()
    if not deleted:
        raise Conflict("This feedback has already been withdrawn.")
    Revision.advance()
    record(
        actor,
        "trust.feedback_withdrawn",
        "Withdrew feedback",
        subject=feedback.client.member,
        reason=reason,
        before={"feedback": feedback.feedback, "service": feedback.service.name},
    )


def _check_all(reports: Sequence[NewFeedback]) -> None:
    if len(reports) > MOST_REPORTS:
        raise Refusal(f"Send at most {MOST_REPORTS:,} reports at once.")
    for index, report in enumerate(reports):
        try:
            _check(report)
        except Refusal as refusal:
            raise ItemRefusal(str(refusal), item=index, field=refusal.field) from None


def _check(report: NewFeedback) -> None:
    clean_line(report.client, "The client", "client")
    clean_line(report.service, "The service", "service")
    clean_line(report.reference, "The reference", "reference", required=False)
    if report.client == report.service:
        raise Refusal("A service cannot rate itself.", field="client")
    values.number(report.feedback, "feedback", -1, 1)
    if report.time > timezone.now() + CLOCK_SKEW:
        raise Refusal("The time is in the future.", field="time")
    if len(report.attributes) > MOST_ATTRIBUTES:
        raise Refusal(f"A report has at most {MOST_ATTRIBUTES} attributes.", field="attributes")
    for name, value in report.attributes.items():
        values.scalar(value, f"attributes.{values.text(name, 'attributes')}")
    if len(report.path) > LONGEST_PATH:
        raise Refusal(f"A path has at most {LONGEST_PATH} services.", field="path")
    for step in report.path:
        values.text(step, "path")


def _without_repeats(reports: Sequence[NewFeedback]) -> list[NewFeedback]:
    stored = Feedback.objects.exclude(reference="").filter(
        service__name__in={each.service for each in reports},
        reference__in={each.reference for each in reports if each.reference},
    )
    seen, fresh = set(stored.values_list("service__name", "reference")), []
    for report in reports:
        if not report.reference or (report.service, report.reference) not in seen:
            seen.add((report.service, report.reference))
            fresh.append(report)
    return fresh


def _store(reports: Sequence[NewFeedback]) -> None:
    logins = ensure_logins(each.client for each in reports)
    logins |= ensure_logins((each.service for each in reports), as_provider=True)
    Feedback.objects.bulk_create(
        Feedback(
            client_id=logins[each.client],
            service_id=logins[each.service],
            feedback=each.feedback,
            attributes=dict(each.attributes),
            path=list(each.path),
            time=each.time,
            reference=each.reference,
        )
        for each in reports
    )
