"""Invitations. One is an administrator's own decision, so accepting it admits without a verdict."""

import re
import secrets
from collections.abc import Iterable
from dataclasses import dataclass

from django.db import transaction
from django.db.models.functions import Lower
from django.utils import timezone

from vomes.audit.log import record
from vomes.db.bulk import insert_rows
from vomes.db.locking import lock
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.mail.outbox import queue_mail, queue_mails
from vomes.members.accounts import account_for, discard_visitor_requests, update_profile
from vomes.members.actors import Actor, require
from vomes.members.confirmation import accept_confirmation
from vomes.members.limits import may_mail
from vomes.members.models import Account, Member
from vomes.members.texts import clean_email
from vomes.organizations.memberships import admit
from vomes.organizations.models import INVITATION_LIFE, VO, Invitation, Membership
from vomes.organizations.permissions import administers
from vomes.organizations.signals import invitation_accepted
from vomes.organizations.usage import current_usage_policy, sign
from vomes.organizations.vos import require_open

MOST_INVITATIONS = 2000
PENDING = Invitation.Status.PENDING
BY_INVITATION = Actor("Invitation", has_full_access=True, is_automatic=True)


@dataclass(frozen=True)
class Invited:
    sent: int
    already_members: int
    already_invited: int


def read_addresses(text: str) -> list[str]:
    """Return the addresses in a pasted list. Names beside them are ignored; a line without one is refused."""
    addresses = []
    for number, line in enumerate(text.splitlines(), 1):
        words = [word.removeprefix("mailto:") for word in re.split(r'[\s,;<>"()]+', line) if word]
        found = [word for word in words if "@" in word]
        if words and not found:
            raise Refusal(f"Line {number} has no email address: “{line.strip()[:60]}”.", field="emails")
        addresses += found
    return addresses


@transaction.atomic
def invite(actor: Actor, vo: VO, emails: list[str]) -> Invited:
    require(administers(actor, vo))
    if not 1 <= len(emails) <= MOST_INVITATIONS:
        raise Refusal(f"Give 1 to {MOST_INVITATIONS:,} email addresses at a time.", field="emails")
    wanted = dict.fromkeys(clean_email(email).lower() for email in emails)
    lock(vo)
    require_open(vo)
    members = wanted.keys() & set(vo.memberships.current().values_list(Lower("member__email"), flat=True))
    pending = vo.invitations.filter(status=PENDING, email__in=wanted)
    pending.filter(sent_at__lte=timezone.now() - INVITATION_LIFE).delete()
    invited = set(pending.values_list("email", flat=True)) - members
    new = [
        Invitation(vo=vo, email=email, key=secrets.token_urlsafe(24), invited_by=actor.member)
        for email in wanted
        if email not in members and email not in invited
    ]
    if new:
        insert_rows(new)
        _mail(new)
        record(actor, "invitation.sent", "Sent invitations", vo=vo, after={"invitations": len(new)})
    return Invited(len(new), len(members), len(invited))


@transaction.atomic
def resend_invitation(actor: Actor, invitation: Invitation) -> None:
    """Mail the same link again, and restart its time."""
    require(administers(actor, invitation.vo))
    _lock_pending(invitation)
    if not may_mail(invitation.email):
        raise Refusal(f"{invitation.email} has had several mails within the hour. Please try again later.")
    invitation.sent_at = timezone.now()
    invitation.save(update_fields=["sent_at"])
    _mail([invitation])
    _record(actor, invitation, "resent", "Sent an invitation again")


@transaction.atomic
def revoke_invitation(actor: Actor, invitation: Invitation) -> None:
    require(administers(actor, invitation.vo))
    _lock_pending(invitation)
    invitation.status = Invitation.Status.REVOKED
    invitation.save(update_fields=["status"])
    _record(actor, invitation, "revoked", "Revoked an invitation")


def revoke_invitations_to(vo: VO, members: Iterable[Member]) -> None:
    """Revoke the invitations that a later decision about these members has overtaken."""
    pending = vo.invitations.filter(status=PENDING)
    overtaken = {member.email.lower() for member in members} & set(pending.values_list("email", flat=True))
    pending.filter(email__in=overtaken).update(status=Invitation.Status.REVOKED)


@transaction.atomic
def accept_invitation(actor: Actor, invitation: Invitation, version: int | None = None) -> Membership:
    """Admit the actor, and sign for them the usage policy, of which `version` was shown."""
    member, vo = actor.member, invitation.vo
    if member is None or member.email.lower() != invitation.email:
        raise Forbidden("This invitation was sent to another address.")
    lock(vo)
    _lock_pending(invitation)
    if invitation.standing == "expired":
        raise Refusal("This invitation has expired. Ask the administrator for a new one.")
    invitation.status = Invitation.Status.ACCEPTED
    invitation.save(update_fields=["status"])
    if current_usage_policy(vo):
        sign(actor, vo, member, version or 0)
    record(actor, "invitation.accepted", "Accepted an invitation", vo=vo, subject=member)
    membership = admit(BY_INVITATION, vo, member)
    invitation_accepted.send(VO, vo=vo, member=member)
    queue_mail(member.email, "invitation_accepted", {"vo": vo, "membership": membership})
    return membership


@transaction.atomic
def accept_as_newcomer(
    invitation: Invitation, *, full_name: str, institution: str, password: str, version: int | None = None
) -> Account:
    """Make an account and accept. The link came by mail, so following it confirms the address."""
    account = account_for(invitation.email, full_name)
    if account.member.applications.exclude(vo=invitation.vo).exists():
        # Anyone could have typed that application, and this page has not shown it.
        discard_visitor_requests(account.member)
    accept_confirmation(account, password)
    actor = Actor.of(account)
    update_profile(actor, account.member, full_name=full_name, institution=institution)
    accept_invitation(actor, invitation, version)
    return account


def _lock_pending(invitation: Invitation) -> None:
    lock(invitation)
    if invitation.status != PENDING:
        raise Conflict(f"This invitation has already been {invitation.status}.")


def _mail(invitations: list[Invitation]) -> None:
    queue_mails("invitation", [(each.email, {"invitation": each}) for each in invitations])


def _record(actor: Actor, invitation: Invitation, event: str, summary: str) -> None:
    # By number, since the log must not keep the address of someone who is later erased.
    record(actor, f"invitation.{event}", summary, vo=invitation.vo, after={"invitation": invitation.pk})
