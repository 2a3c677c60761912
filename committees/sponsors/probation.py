"""Probation: it ends when the member's own jobs show them reliable, or when a person says so."""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from committees.judging.evaluation import evaluate_now
from committees.models import Outcome, Policy, Sponsorship
from committees.permissions import require_impartial_administrator
from committees.policy.policies import current_policy
from committees.sponsors.eligibility import obstacle_to_sponsoring
from committees.sponsors.requests import hand_to_administrators, send_request
from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict
from vomes.mail.outbox import queue_mail
from vomes.members.actors import SYSTEM, Actor
from vomes.members.texts import clean_reason
from vomes.organizations.models import VO, Membership
from vomes.organizations.vos import require_open

Status = Sponsorship.Status


def start_period(actor: Actor, sponsorship: Sponsorship, reason: str = "") -> None:
    """Start or extend a probation. The caller has checked that the actor may, and holds the VO's lock."""
    is_extension = sponsorship.status != Status.VOUCHED
    until = timezone.now() + timedelta(days=current_policy(sponsorship.vo).probation_days)
    sponsorship.was_extended = is_extension
    _set(sponsorship, Status.ON_PROBATION, until)
    event, summary = (
        ("extended", "Extended a probation") if is_extension else ("started", "Began a probation")
    )
    _log(actor, sponsorship, event, summary, reason, until=until.date())


@transaction.atomic
def extend_probation(actor: Actor, sponsorship: Sponsorship, reason: str) -> None:
    start_period(actor, sponsorship, _begin(actor, sponsorship, reason))


@transaction.atomic
def end_probation(actor: Actor, sponsorship: Sponsorship, reason: str) -> None:
    """Make someone a full member, on an administrator's word."""
    _pass(actor, sponsorship, _begin(actor, sponsorship, reason))


def pass_reliable(vo: VO, reliable: Collection[int]) -> None:
    """End the probation of those whom a review has found reliable."""
    for sponsorship in vo.sponsorships.on_probation().select_related("member"):
        if sponsorship.member_id in reliable:
            _pass(SYSTEM, sponsorship, "The committee found their record reliable.")


def close_probation(membership: Membership) -> None:
    """Note that a membership has ended before its probation did."""
    for sponsorship in membership.vo.sponsorships.on_probation().filter(member=membership.member):
        _set(sponsorship, Status.ENDED, None)


def follow_up_probations() -> None:
    """Judge each member whose probation has run out. The undecided go to their sponsor, then to the queue."""
    for membership in _run_out().select_related("vo"):
        policy = current_policy(membership.vo)
        (outcome,) = evaluate_now(policy, [membership.member_id]).outcomes
        _settle_run_out(membership, policy, outcome)


def _run_out() -> QuerySet[Membership]:
    running = Sponsorship.objects.filter(
        vo=OuterRef("vo"), member=OuterRef("member"), status=Status.ON_PROBATION
    )
    active = Membership.objects.filter(status=Membership.Status.ACTIVE, vo__closed_at__isnull=True)
    return active.filter(Exists(running), probation_until__lte=timezone.now())


@transaction.atomic
def _settle_run_out(membership: Membership, policy: Policy, outcome: str) -> None:
    lock(membership.vo)
    if not _run_out().contains(membership):
        return
    sponsorship = membership.vo.sponsorships.filter(member=membership.member, status=Status.ON_PROBATION)[0]
    if outcome == Outcome.RELIABLE:
        _pass(SYSTEM, sponsorship, "The committee found their record reliable.")
        return
    _log(SYSTEM, sponsorship, "ran_out", "A probation ran out")
    sponsor = sponsorship.sponsor
    can_be_asked = sponsor and not obstacle_to_sponsoring(policy, sponsor, sponsorship.member)
    if outcome == Outcome.UNRELIABLE:
        hand_to_administrators(sponsorship, Status.RAN_OUT, "The committee finds their record unreliable.")
    elif sponsorship.was_extended or not can_be_asked:
        hand_to_administrators(sponsorship, Status.RAN_OUT, "The committee cannot judge their record yet.")
    else:
        send_request(sponsorship, Status.ASKED_AGAIN)


def _begin(actor: Actor, sponsorship: Sponsorship, reason: str) -> str:
    require_impartial_administrator(actor, sponsorship.vo, sponsorship.member)
    lock(sponsorship.vo)
    require_open(sponsorship.vo)
    lock(sponsorship)
    if not Sponsorship.objects.on_probation().contains(sponsorship):
        raise Conflict(f"{sponsorship.member} is not on probation.")
    return clean_reason(reason)


def _pass(actor: Actor, sponsorship: Sponsorship, reason: str) -> None:
    _set(sponsorship, Status.PASSED, None)
    _log(actor, sponsorship, "passed", "Ended a probation", reason)
    queue_mail(sponsorship.member.email, "probation_passed", {"sponsorship": sponsorship})


def _set(sponsorship: Sponsorship, status: Status, until: datetime | None) -> None:
    sponsorship.status = status
    sponsorship.save()
    # A merge can leave one member with two.
    sponsorship.vo.sponsorships.on_probation().filter(member=sponsorship.member).update(status=status)
    sponsorship.vo.memberships.filter(member=sponsorship.member).update(probation_until=until)


def _log(
    actor: Actor, sponsorship: Sponsorship, event: str, summary: str, reason: str = "", **after: object
) -> None:
    vo, member = sponsorship.vo, sponsorship.member
    record(actor, f"probation.{event}", summary, vo=vo, subject=member, reason=reason, after=after)
