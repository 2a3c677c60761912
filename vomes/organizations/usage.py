"""A VO's usage policy, signed on joining, again each period, and after every new version."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.mail.outbox import queue_mails
from vomes.members.accounts import confirmed, speaks_for
from vomes.members.actors import Actor, require
from vomes.members.models import Member
from vomes.members.texts import clean_prose
from vomes.organizations.models import (
    CURRENT_STATUSES,
    UNATTENDED_SITE,
    VO,
    Membership,
    Signature,
    UsagePolicy,
    is_unattended_site,
)
from vomes.organizations.permissions import administers, reaches
from vomes.organizations.vos import require_open

POLICY_LENGTH = 50_000
MOST_GRACE_DAYS = 365
# For more, reading all of a VO's signatures is cheaper than naming each member in the query.
FEW_MEMBERS = 5000
SIGNS_NOTHING = Q(is_service=True) | UNATTENDED_SITE
CANNOT_SIGN = Q(status__in=CURRENT_STATUSES, member__email="") & ~SIGNS_NOTHING


def current_usage_policy(vo: VO) -> UsagePolicy | None:
    return vo.usage_policies.first()


def unable_to_sign(vo: VO) -> QuerySet[Membership]:
    """Return those who have no email to sign in with, and so would lapse under a usage policy or a period."""
    return vo.memberships.filter(CANNOT_SIGN)


@transaction.atomic
def publish_usage_policy(actor: Actor, vo: VO, text: str, grace_days: int) -> UsagePolicy:
    """Publish a version. Members have `grace_days` to sign, or less if their signature ends sooner."""
    require(administers(actor, vo))
    lock(vo)
    require_open(vo)
    text = clean_prose(text.replace("\r\n", "\n"), "The text", "text", most=POLICY_LENGTH)
    if not 0 <= grace_days <= MOST_GRACE_DAYS:
        raise Refusal(f"The time to sign is 0 to {MOST_GRACE_DAYS} days.", field="grace_days")
    last = current_usage_policy(vo)
    if last and last.text == text:
        raise Conflict(f"This is the text of version {last.version}.", field="text")
    sign_by = timezone.now() + timedelta(days=grace_days)
    policy = vo.usage_policies.create(version=last.version + 1 if last else 1, text=text, sign_by=sign_by)
    later = Q(signature_due_at__isnull=True) | Q(signature_due_at__gt=sign_by)
    vo.memberships.current().filter(later).exclude(SIGNS_NOTHING).update(
        signature_due_at=sign_by, reminded_at=timezone.now()
    )
    after = {"version": policy.version, "sign_by": sign_by.date()}
    record(actor, "usage_policy.published", "Published a usage policy", vo=vo, after=after)
    active = vo.memberships.filter(status=Membership.Status.ACTIVE, is_service=False)
    deadlines = active.values_list("member__email", "signature_due_at", confirmed("member"))
    letters = [(email, {"vo": vo, "due": due, "can_sign_in": known}) for email, due, known in deadlines]
    queue_mails("usage_policy_published", letters)
    return policy


@transaction.atomic
def sign(actor: Actor, vo: VO, member: Member, version: int | None = None) -> Signature:
    """Sign the usage policy. Refuse if `version`, the one that was shown, is no longer current."""
    require(speaks_for(actor, member) and reaches(actor, vo))
    lock(vo)
    require_open(vo)
    policy = current_usage_policy(vo)
    if policy is None:
        raise Refusal(f"{vo} has no usage policy to sign.")
    if version not in (None, policy.version):
        raise Conflict("The usage policy has just changed. Please read the new version.")
    signature = policy.signatures.create(member=member)
    due = _end_of_signature(vo, signature)
    vo.memberships.filter(member=member, is_service=False).update(signature_due_at=due)
    after = {"version": policy.version, "valid_until": due.date()}
    record(actor, "usage_policy.signed", "Signed the usage policy", vo=vo, subject=member, after=after)
    return signature


def first_signature_deadlines(vo: VO, members: Sequence[Member]) -> dict[int, datetime | None]:
    """Return by when each new member has to sign: at once, unless they did while applying."""
    policy = current_usage_policy(vo)
    unsigned = timezone.now() if policy else None
    deadlines: dict[int, datetime | None] = {
        member.pk: None if is_unattended_site(member) else unsigned for member in members
    }
    if policy is None:
        return deadlines
    signatures = Signature.objects.filter(policy__vo=vo)
    if len(members) <= FEW_MEMBERS:
        signatures = signatures.filter(member__in=members)
    for signature in signatures.order_by("policy__version", "signed_at"):
        end = _end_of_signature(vo, signature)
        deadlines[signature.member_id] = end if signature.policy_id == policy.pk else min(end, policy.sign_by)
    return deadlines


def _end_of_signature(vo: VO, signature: Signature) -> datetime:
    return signature.signed_at + timedelta(days=vo.signature_days)
