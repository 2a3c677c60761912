"""How long a membership lasts and who answers for it: renewals, end dates and service accounts."""

from datetime import date, timedelta

from django.db import transaction
from django.utils import timezone

from vomes.errors import Conflict, Refusal
from vomes.mail.outbox import queue_mail
from vomes.members.accounts import way_in
from vomes.members.actors import Actor, require
from vomes.members.models import Member
from vomes.members.texts import clean_reason
from vomes.organizations.memberships import Snapshot, begin_change, end_of_period, mail_member, save_change
from vomes.organizations.models import Membership, end_of_day, has_passed, is_unattended_site
from vomes.organizations.notices import tell_administrators
from vomes.organizations.permissions import administers, reaches
from vomes.organizations.usage import current_usage_policy, first_signature_deadlines

# How long someone has to sign the usage policy once they are no longer a service account.
TIME_TO_SIGN = timedelta(days=30)


@transaction.atomic
def renew(actor: Actor, membership: Membership) -> None:
    """Renew for a full period from today, so that renewing twice gains nothing. A suspension stays.

    Where the VO wants to approve late renewals, a member's late renewal only asks the administrators.
    """
    vo = membership.vo
    is_administrator = administers(actor, vo)
    require(is_administrator or speaks_for_membership(actor, membership))
    before = begin_change(membership)
    if membership.expires_at is None:
        raise Refusal("This membership does not expire, so there is nothing to renew.")
    if membership.ends_at and not membership.can_be_renewed:
        raise Refusal(
            f"This membership ends on {membership.ends_at:%d %b %Y}. An administrator can move that date."
        )
    end = end_of_period(vo, membership.member)
    if end is None and not is_administrator:
        raise Refusal(f"{vo} has no period to renew for, so only an administrator can lift this end date.")
    days = vo.late_renewal_days
    if not is_administrator and days is not None and has_passed(membership.expires_at + timedelta(days=days)):
        _request_renewal(actor, membership, before)
        return
    membership.expires_at = membership.limited(max(end, membership.expires_at) if end else None)
    membership.renewal_requested_at = None
    save_change(actor, membership, "renewed", "Renewed a membership", before)
    mail_member(membership, "renewed")


@transaction.atomic
def refuse_renewal(actor: Actor, membership: Membership, reason: str) -> None:
    require(administers(actor, membership.vo))
    before, reason = begin_change(membership), clean_reason(reason)
    if membership.renewal_requested_at is None:
        raise Conflict(f"{membership.member} has not asked for a renewal.")
    membership.renewal_requested_at = None
    save_change(actor, membership, "renewal_refused", "Refused a late renewal", before, reason)
    mail_member(membership, "renewal_refused", reason)


@transaction.atomic
def set_end_date(actor: Actor, membership: Membership, ends_on: date | None) -> None:
    """Make this the last day of a membership, whatever its renewals. None lifts the end date."""
    vo = membership.vo
    require(administers(actor, vo))
    before, ends_at = begin_change(membership), end_of_day(ends_on) if ends_on else None
    if ends_at == membership.ends_at:
        return
    if has_passed(ends_at):
        raise Refusal("That day has passed. To end a membership now, remove the member.", field="ends_on")
    expiry = (
        end_of_period(vo, membership.member)
        if membership.expires_at == membership.ends_at
        else membership.expires_at
    )
    membership.ends_at = ends_at
    membership.expires_at = membership.limited(expiry)
    save_change(actor, membership, "end_set", "Set the end of a membership", before)
    mail_member(membership, "end_set")


@transaction.atomic
def set_responsible(actor: Actor, membership: Membership, responsible: Member | None) -> None:
    """Make a membership a service account for which this member answers. None makes it a person's again."""
    vo, member = membership.vo, membership.member
    require(administers(actor, vo))
    before = begin_change(membership)
    if (membership.is_service, membership.responsible) == (responsible is not None, responsible):
        return
    people = vo.memberships.in_good_standing().filter(is_service=False).exclude(member=member)
    if responsible and not people.filter(member=responsible).exclude(member__email="").exists():
        raise Refusal(
            "The responsible member must be another person, in good standing and with an email.",
            field="responsible",
        )
    membership.is_service, membership.responsible = responsible is not None, responsible
    membership.signature_due_at = None
    if responsible:
        queue_mail(
            responsible.email, "responsible", {"membership": membership, "path": way_in(responsible, "/me/")}
        )
    elif current_usage_policy(vo) and not is_unattended_site(member):
        deadlines = first_signature_deadlines(vo, [member])[member.pk], timezone.now() + TIME_TO_SIGN
        membership.signature_due_at = max(filter(None, deadlines))
    summary = "Named who is responsible for a service account" if responsible else "Ended a service account"
    save_change(actor, membership, "responsible_set", summary, before)


def speaks_for_membership(actor: Actor, membership: Membership) -> bool:
    """Tell whether the actor is the member, or in good standing and responsible for this service."""
    if actor.member is None or not reaches(actor, membership.vo):
        return False
    if membership.responsible_id == actor.member.pk:
        return membership.vo.memberships.in_good_standing().filter(member=actor.member).exists()
    return actor.is_member(membership.member)


def _request_renewal(actor: Actor, membership: Membership, before: Snapshot) -> None:
    if membership.renewal_requested_at is None:
        membership.renewal_requested_at = timezone.now()
        save_change(actor, membership, "renewal_requested", "Asked for a late renewal", before)
        tell_administrators(
            membership.vo, "renewal_requested", about=membership.member, membership=membership
        )
