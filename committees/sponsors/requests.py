"""Asking a sponsor by mail, and what follows their silence."""

from datetime import timedelta

from django.core import signing
from django.db import transaction
from django.utils import timezone
from django.utils.crypto import constant_time_compare

from committees.models import Policy, Sponsorship
from committees.policy.policies import current_policy
from committees.sponsors.eligibility import find_sponsor, obstacle_to_sponsoring
from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Refusal
from vomes.mail.outbox import queue_mail
from vomes.members.actors import SYSTEM, Actor
from vomes.members.proofs import mailbox_of
from vomes.organizations.notices import tell_administrators

Status = Sponsorship.Status

REMIND_AFTER, GIVE_UP_AFTER = timedelta(days=3), timedelta(days=7)
# Requests to one person in a day, unless the policy lets them sponsor more than that at a time.
MOST_A_DAY = 5
# Withdrawing and applying again must not send the same request again.
ASK_AGAIN_AFTER = timedelta(days=90)
SPONSOR_ERASED = "The sponsor's account has been erased."
LINK_SALT = "committees.sponsors"


def ask_sponsor(sponsorship: Sponsorship, policy: Policy) -> None:
    """Mail the person whom the applicant named, or note for the administrators why not."""
    sponsorship.sponsor = find_sponsor(sponsorship.vo, sponsorship.named)
    if obstacle := _obstacle_to_asking(sponsorship, policy):
        sponsorship.status, sponsorship.note = Status.UNAVAILABLE, obstacle
        sponsorship.save()
    else:
        send_request(sponsorship, Status.ASKED)


def send_request(sponsorship: Sponsorship, status: Status) -> None:
    sponsorship.status, sponsorship.asked_at, sponsorship.was_reminded = status, timezone.now(), False
    sponsorship.save()
    log(SYSTEM, sponsorship, "asked", "Asked a sponsor")
    _mail_sponsor(sponsorship)


def hand_to_administrators(sponsorship: Sponsorship, status: Status, why: str) -> None:
    """Put an application, or a probation that has run out, in the queue."""
    sponsorship.status = status
    sponsorship.save()
    template = "probation_ran_out" if status == Status.RAN_OUT else "case_waiting"
    context = {"application": sponsorship.application, "why": why}
    tell_administrators(sponsorship.vo, template, about=sponsorship.member, **context)


def follow_up_requests() -> None:
    """Remind each silent sponsor once, and then give up on them. Give up at once on one who cannot vouch."""
    for sponsorship in Sponsorship.objects.awaiting_sponsor().select_related("vo"):
        _follow_up(sponsorship)


def link_key(sponsorship: Sponsorship) -> str:
    """Return what lets the sponsor answer this one request without signing in."""
    return f"{sponsorship.pk}-{_signature(sponsorship)}"


def read_link(key: str) -> Sponsorship:
    pk, _, signature = key.partition("-")
    found = (
        Sponsorship.objects.filter(pk=pk).first()
        if pk.isascii() and pk.isdecimal() and len(pk) < 19
        else None
    )
    if not (found and found.sponsor and constant_time_compare(signature, _signature(found))):
        raise Refusal("This link has expired or is incomplete.")
    return found


def log(actor: Actor, sponsorship: Sponsorship, event: str, summary: str, reason: str = "") -> None:
    """Audit a request under the sponsor's name: the applicant can download the entries about themselves."""
    after = {"application": sponsorship.application_id}
    subject, vo = sponsorship.sponsor, sponsorship.vo
    record(actor, f"sponsor.{event}", summary, vo=vo, subject=subject, reason=reason, after=after)


def _signature(sponsorship: Sponsorship) -> str:
    """Sign the mailbox and the time too, so that a new email or a new request ends the old link."""
    email = mailbox_of(sponsorship.sponsor) if sponsorship.sponsor else ""
    asked_at = sponsorship.asked_at.timestamp() if sponsorship.asked_at else None
    return signing.Signer(salt=LINK_SALT).signature(f"{sponsorship.pk} {email} {asked_at}")


def _obstacle_to_asking(sponsorship: Sponsorship, policy: Policy) -> str:
    sponsor, now = sponsorship.sponsor, timezone.now()
    if sponsor is None:
        return f"No one member of {sponsorship.vo} goes by that name."
    if obstacle := obstacle_to_sponsoring(policy, sponsor, sponsorship.member):
        return obstacle
    if not mailbox_of(sponsor):
        return f"{sponsor} has no email."
    asked = sponsor.sponsored.filter(vo=sponsorship.vo)
    if asked.filter(member=sponsorship.member, asked_at__gt=now - ASK_AGAIN_AFTER).exists():
        return f"{sponsor} was asked about an earlier application of theirs."
    if asked.filter(asked_at__gt=now - timedelta(days=1)).count() >= max(MOST_A_DAY, policy.sponsor_limit):
        return f"{sponsor} has had enough requests for one day."
    return ""


@transaction.atomic
def _follow_up(sponsorship: Sponsorship) -> None:
    lock(sponsorship.vo)
    lock(sponsorship)
    if sponsorship.asked_at is None or not Sponsorship.objects.awaiting_sponsor().contains(sponsorship):
        return
    silence = timezone.now() - sponsorship.asked_at
    sponsor, policy = sponsorship.sponsor, current_policy(sponsorship.vo)
    is_applying = sponsorship.status == Status.ASKED
    obstacle = obstacle_to_sponsoring(policy, sponsor, sponsorship.member) if sponsor else SPONSOR_ERASED
    if obstacle:
        sponsorship.note = obstacle
        status = Status.UNAVAILABLE if is_applying else Status.RAN_OUT
        hand_to_administrators(sponsorship, status, f"Their sponsor can no longer vouch. {obstacle}")
    elif silence >= GIVE_UP_AFTER:
        log(SYSTEM, sponsorship, "unanswered", "Gave up waiting for a sponsor")
        status = Status.UNANSWERED if is_applying else Status.RAN_OUT
        hand_to_administrators(sponsorship, status, "Their sponsor has not answered.")
    elif silence >= REMIND_AFTER and not sponsorship.was_reminded:
        sponsorship.was_reminded = True
        sponsorship.save()
        _mail_sponsor(sponsorship)


def _mail_sponsor(sponsorship: Sponsorship) -> None:
    if sponsorship.sponsor and sponsorship.asked_at:
        context = {"key": link_key(sponsorship), "until": sponsorship.asked_at + GIVE_UP_AFTER}
        queue_mail(mailbox_of(sponsorship.sponsor), "sponsor_wanted", {"sponsorship": sponsorship, **context})
