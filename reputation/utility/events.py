"""Taking in what monitors report."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from operator import attrgetter

from django.db import transaction
from django.utils import timezone

from reputation.scoring.utility import action_utility, service_utility
from reputation.utility.assessments import reassess
from reputation.utility.broker import serving_providers
from reputation.utility.checks import PartyFinder, label, lock_open
from reputation.utility.models import USAGE, Event, Monitoring, RatedParty
from vomes.api.errors import ItemRefusal
from vomes.audit.log import record
from vomes.errors import Forbidden, Refusal
from vomes.members.actors import Actor, require
from vomes.members.models import Login, Member
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers

MOST_REPORTS = 1000
# An event dated far ahead would outweigh all real ones until its day came.
CLOCK_SLACK = timedelta(minutes=10)

_identity = attrgetter(*Event.IDENTITY)


@dataclass(frozen=True)
class EventReport:
    """Either what a provider delivered to a user (`issue` and `measured`), or what the user did there."""

    provider: str
    user: str
    time: datetime
    issue: str = ""
    measured: float | None = None
    action: str = ""


@transaction.atomic
def report_events(
    actor: Actor, vo: VO, reports: Sequence[EventReport], *, only_at: Member | None = None
) -> int:
    """Store all the reports or none, and count the new ones. `only_at` binds a monitor to a provider."""
    require(administers(actor, vo))
    if len(reports) > MOST_REPORTS:
        raise Refusal(f"Send at most {MOST_REPORTS:,} events at a time.")
    lock_open(vo)
    if only_at:
        require(serving_providers(vo).filter(pk=only_at.pk).exists(), f"{only_at} does not serve {vo}.")
    rater, events = _Rater(vo, reports, only_at), []
    for position, report in enumerate(reports):
        try:
            events.append(rater.rate(report))
        except Forbidden:
            raise
        except Refusal as refusal:
            raise ItemRefusal(str(refusal), item=position, field=refusal.field) from None
    new = _unseen(vo, events)
    if new:
        Event.objects.bulk_create(new)
        reassess(vo, {event.subject.member_id for event in new}, {event.consumer.member_id for event in new})
        record(
            actor, "utility_events.reported", "Reported monitored events", vo=vo, after={"events": len(new)}
        )
    return len(new)


def _unseen(vo: VO, events: Sequence[Event]) -> list[Event]:
    """Drop the events that are stored already. A monitor that got no answer sends its batch again."""
    stored = vo.utility_events.filter(
        subject__in={event.subject_id for event in events}, time__in={event.time for event in events}
    )
    seen = set(stored.values_list(*Event.IDENTITY))
    distinct = {_identity(event): event for event in events}
    return [event for identity, event in distinct.items() if identity not in seen]


class _Rater:
    """Turns reports into events by the VO's present terms."""

    def __init__(self, vo: VO, reports: Sequence[EventReport], only_at: Member | None) -> None:
        self._vo, self._only_at = vo, only_at
        self._parties = PartyFinder(
            vo, (name for report in reports for name in (report.provider, report.user))
        )
        self._levels = {(sla.issue, sla.provider_id, sla.user_id): sla.level for sla in vo.slas.all()}
        self._penalties = {
            (rule.action, rule.provider_id, rule.user_id): rule.penalty for rule in vo.action_rules.all()
        }
        self._default_penalty = Monitoring.of(vo).default_penalty

    def rate(self, report: EventReport) -> Event:
        provider, user = self._parties.provider(report.provider), self._parties.user(report.user)
        if self._only_at and provider.member != self._only_at:
            raise Forbidden(f"This monitor may report only on {self._only_at}.")
        if provider.member == user.member:
            raise Refusal("Nobody earns a reputation by serving themselves.", field="user")
        if report.time > timezone.now() + CLOCK_SLACK:
            raise Refusal("The time is in the future. Check the monitor's clock.", field="time")
        event = (
            self._action(report, provider, user)
            if report.action
            else self._measurement(report, provider, user)
        )
        event.vo, event.time = self._vo, report.time.timestamp()
        return event

    def _measurement(self, report: EventReport, provider: Login, user: Login) -> Event:
        if report.measured is None:
            raise Refusal("Give either an issue and what was measured, or an action.", field="measured")
        if not 0 <= report.measured < math.inf:
            raise Refusal("What was measured must be a number, 0 or more.", field="measured")
        issue = label(report.issue, "issue")
        service = (issue, provider.member_id)
        level = self._levels.get((*service, user.member_id)) or self._levels.get((*service, None))
        if level is None:
            raise Refusal(f"{provider} has no SLA on {issue!r} that covers {user}.", field="issue")
        utility = service_utility(report.measured, level)
        return Event(
            role=RatedParty.PROVIDER,
            subject=provider,
            consumer=user,
            issue=issue,
            measured=report.measured,
            utility=utility,
        )

    def _action(self, report: EventReport, provider: Login, user: Login) -> Event:
        if report.issue or report.measured is not None:
            raise Refusal("An event is a measurement or an action, not both.", field="action")
        action = label(report.action, "action")
        # The narrowest rule wins, and one for the user comes before one for the provider.
        scopes = ((action, at, by) for by in (user.member_id, None) for at in (provider.member_id, None))
        penalty = next(
            (self._penalties[scope] for scope in scopes if scope in self._penalties), self._default_penalty
        )
        return Event(
            role=RatedParty.USER,
            subject=user,
            consumer=provider,
            issue=USAGE,
            action=action,
            utility=action_utility(penalty),
        )
