"""Founding, running and closing a VO."""

import re
import unicodedata
from datetime import timedelta
from itertools import count
from typing import Any

from django.db import IntegrityError, transaction
from django.db.models import F, Q, QuerySet
from django.utils import timezone

from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.mail.outbox import queue_mail, queue_mails
from vomes.members.accounts import account_for, is_confirmed, way_in
from vomes.members.actors import Actor, require
from vomes.members.listings import is_being_asked, list_email
from vomes.members.lookups import going_by
from vomes.members.models import Member
from vomes.members.places import has_place_in
from vomes.members.texts import clean_email, clean_line, clean_prose, clean_reason, is_one_line
from vomes.organizations.models import UNATTENDED_SITE, VO, Administrator, Invitation
from vomes.organizations.permissions import administers
from vomes.organizations.signals import vo_closed

VO_NAME_LENGTH = 100
SLUG_LENGTH = 60
MOST_DAYS = 3650
SETTINGS = "description", "welcome", "membership_days", "signature_days", "late_renewal_days"


def find_vo(name_or_slug: str) -> VO:
    if is_one_line(name_or_slug):
        for condition in (Q(name=name_or_slug), Q(slug=name_or_slug), Q(name__iexact=name_or_slug)):
            if vo := VO.objects.filter(condition).first():
                return vo
    raise Refusal(f"There is no VO named “{name_or_slug[:VO_NAME_LENGTH]}”.")


def members_and_applicants(vo: VO) -> QuerySet[Member]:
    applies = Q(pk__in=vo.applications.open().values("member"))
    return Member.objects.filter(applies | Q(pk__in=vo.memberships.current().values("member")))


def find_in_vo(vo: VO, text: str, *, or_applicant: bool = False) -> Member:
    """Return the one member of the VO who goes by this login, email or full name."""
    members = Member.objects.filter(pk__in=vo.memberships.current().values("member"))
    if or_applicant:
        members = members_and_applicants(vo)
    found = going_by(members, text)
    if len(found) > 1:
        raise Refusal(f"Several members are called {text}. Give an email or a login.", field="member")
    if not found:
        raise Refusal(f"Nobody in {vo} has the full name, email or login {text}.", field="member")
    return found[0]


def require_open(vo: VO) -> None:
    if vo.is_closed:
        raise Refusal(f"{vo} is closed.")


@transaction.atomic
def create_vo(actor: Actor, name: str, description: str = "") -> VO:
    require(actor.is_operator, "Only the operator creates VOs.")
    name = clean_line(name, "A name", "name", most=VO_NAME_LENGTH)
    description = clean_prose(description, "The description", "description", required=False)
    taken = Conflict(f"There is already a VO named “{name}”.", field="name")
    # Compared here because SQLite knows the case of ASCII letters only.
    if any(name.casefold() in (each.name.casefold(), each.slug) for each in VO.objects.only("name", "slug")):
        raise taken
    try:
        vo = VO.objects.create(name=name, slug=_unused_slug(name), description=description)
    except IntegrityError:
        raise taken from None
    record(actor, "vo.created", "Created the VO", vo=vo, after={"name": name})
    return vo


@transaction.atomic
def update_vo(actor: Actor, vo: VO, **changes: Any) -> None:
    """Change some of a VO's `SETTINGS`. A new period counts from each member's next renewal or signature."""
    _begin(actor, vo)
    before = _settings(vo)
    if unknown := sorted(changes.keys() - before.keys()):
        raise Refusal(f"A VO has no setting called {unknown[0]}.", field=unknown[0])
    for field, least in ("membership_days", 1), ("signature_days", 1), ("late_renewal_days", 0):
        if changes.get(field) is not None and not least <= changes[field] <= MOST_DAYS:
            raise Refusal(f"A period is {least} to {MOST_DAYS:,} days.", field=field)
    for field in changes.keys() & {"description", "welcome"}:
        changes[field] = clean_prose(changes[field], f"The {field}", field, required=False)
    for field, value in changes.items():
        setattr(vo, field, value)
    if _settings(vo) == before:
        return
    vo.save()
    memberships, now = vo.memberships.current(), timezone.now()
    if vo.membership_days is not None:
        memberships.filter(expires_at__isnull=True).exclude(UNATTENDED_SITE).update(
            expires_at=now + timedelta(days=vo.membership_days)
        )
    elif before["membership_days"] is not None:
        memberships.filter(expires_at__gt=now).update(expires_at=F("ends_at"))
    record(actor, "vo.changed", "Changed the VO's settings", vo=vo, before=before, after=_settings(vo))


@transaction.atomic
def add_administrator(actor: Actor, vo: VO, member: Member) -> Administrator:
    _begin(actor, vo)
    administrator, is_new = Administrator.objects.get_or_create(vo=vo, member=member)
    if not is_new:
        raise Conflict(f"{member} is already an administrator of {vo}.", field="email")
    record(actor, "administrator.added", "Added an administrator", vo=vo, subject=member)
    if member.email and not is_being_asked(member):
        queue_mail(member.email, "administrator_added", {"vo": vo, "path": way_in(member, "/me/")})
    return administrator


@transaction.atomic
def name_administrator(actor: Actor, vo: VO, email: str) -> Administrator:
    """Make an administrator of an email's owner. Someone without an account gets a link to make one.

    Unless the operator names them, a person whom the VO does not know has a stand-in until they accept.
    """
    _begin(actor, vo)
    if actor.is_operator:
        return add_administrator(actor, vo, account_for(email).member)
    known = Member.objects.filter(has_place_in(vo), email__iexact=clean_email(email))
    member = known.order_by(F("account").asc(nulls_last=True), "pk").first()
    return add_administrator(actor, vo, member or list_email(actor, vo, email))


@transaction.atomic
def remove_administrator(actor: Actor, vo: VO, member: Member) -> None:
    require(administers(actor, vo))
    lock(vo)
    if not vo.administrators.filter(member=member).exists():
        raise Conflict(f"{member} is not an administrator of {vo}.")
    require_successor(vo, member)
    end_administration(actor, vo, member)


def end_administration(actor: Actor, vo: VO, member: Member) -> None:
    """Take away the role and revoke the tokens that rest on it. The caller has checked, and locked the VO."""
    vo.administrators.filter(member=member).delete()
    tokens = vo.tokens.filter(owner__member=member, made_by_operator=False, revoked_at=None)
    after = {"tokens_revoked": tokens.update(revoked_at=timezone.now())}
    record(actor, "administrator.removed", "Removed an administrator", vo=vo, subject=member, after=after)
    if not actor.is_member(member):
        queue_mail(member.email, "administrator_removed", {"vo": vo})


def require_successor(vo: VO, member: Member) -> None:
    """Refuse unless the VO is closed or has another administrator, who can sign in if this one can."""
    others = vo.administrators.exclude(member=member)
    if is_confirmed(member):
        others = others.filter(member__account__emailaddress__verified=True)
    if not vo.is_closed and not others.exists():
        raise Refusal(
            f"{member} is the last administrator of {vo}. Another has to be named, and sign in, first."
        )


@transaction.atomic
def close_vo(actor: Actor, vo: VO, reason: str = "") -> None:
    """Close a VO. Its members leave every feed at once. Its history stays."""
    _begin(actor, vo)
    reason = clean_reason(reason, required=False)
    vo.closed_at = timezone.now()
    vo.save(update_fields=["closed_at"])
    vo.invitations.filter(status=Invitation.Status.PENDING).update(status=Invitation.Status.REVOKED)
    record(actor, "vo.closed", "Closed the VO", vo=vo, reason=reason)
    emails = vo.memberships.current().values_list("member__email", flat=True)
    queue_mails("vo_closed", [(email, {"vo": vo, "reason": reason}) for email in emails])
    vo_closed.send(VO, actor=actor, vo=vo)


def _begin(actor: Actor, vo: VO) -> None:
    require(administers(actor, vo))
    lock(vo)
    require_open(vo)


def _settings(vo: VO) -> dict[str, object]:
    return {field: getattr(vo, field) for field in SETTINGS}


def _unused_slug(name: str) -> str:
    """Return a free slug. Dots stay, because grid VOs are named like hosts."""
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    stem = re.sub(r"[^a-z0-9._]+", "-", letters)[:SLUG_LENGTH].strip("-._") or "vo"
    slugs = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(slug for slug in slugs if not VO.objects.filter(slug=slug).exists())
