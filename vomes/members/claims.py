"""Claimed logins. Nobody inherits a history by claiming it: someone else has to confirm the claim."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet

from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.mail.outbox import queue_mail
from vomes.members.accounts import is_confirmed, speaks_for
from vomes.members.actors import Actor, require
from vomes.members.linking import hand_over
from vomes.members.models import Login, LoginClaim, Member
from vomes.members.relations import references_to
from vomes.members.signals import claims_changed
from vomes.members.texts import clean_line, clean_reason
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers

MOST_OPEN_CLAIMS = 20
PENDING = LoginClaim.Status.PENDING
_SAME_NAME = Q(name=OuterRef("name")) & ~Q(member=OuterRef("member"))

# Whoever is given a login is given these too. Named by string, as some belong to apps above this one.
RIGHTS = {"organizations.Administrator.member", "committees.Representative.member"}


@transaction.atomic
def claim_logins(actor: Actor, member: Member, names: Iterable[str]) -> list[LoginClaim]:
    """The claims that are new. A login that the member holds, or already waits for, is passed over."""
    require(speaks_for(actor, member))
    wanted = dict.fromkeys(clean_line(name, "A login", "logins") for name in names if name.strip())
    lock(member)
    waiting = set(member.claims.filter(status=PENDING).values_list("name", flat=True))
    known = waiting | set(member.logins.values_list("name", flat=True))
    new = [name for name in wanted if name not in known]
    if not new:
        return []
    if len(waiting) + len(new) > MOST_OPEN_CLAIMS:
        raise Refusal(f"At most {MOST_OPEN_CLAIMS} logins can wait for confirmation.", field="logins")
    # A claim that is made again keeps the reason of its rejection.
    earlier = member.claims.filter(name__in=new)
    reasons = dict(earlier.values_list("name", "status_reason"))
    earlier.delete()
    claims = LoginClaim.objects.bulk_create(
        LoginClaim(member=member, name=name, status_reason=reasons.get(name, "")) for name in new
    )
    record(actor, "claim.made", "Claimed logins", subject=member, after={"logins": ", ".join(new)})
    claims_changed.send(Member, member=member)
    return claims


def open_claims(member_ids: Iterable[int] | None = None) -> QuerySet[Any]:
    """Pending claims, oldest first, each with `is_on_record`, and `is_held` and `is_claimed` by another."""
    claims = LoginClaim.objects.filter(status=PENDING)
    claims = claims.order_by("pk").annotate(
        is_on_record=Exists(Login.objects.filter(name=OuterRef("name"))),
        is_held=_held_by_another(),
        is_claimed=Exists(claims.filter(_SAME_NAME)),
    )
    return claims if member_ids is None else claims.filter(member__in=member_ids)


def refuted_claims(member: Member) -> QuerySet[LoginClaim]:
    """Rejected claims to a login that another person holds."""
    return member.claims.filter(_held_by_another(), status=LoginClaim.Status.REJECTED)


def _held_by_another() -> Exists:
    return Exists(Login.objects.filter(_SAME_NAME).exclude(member__email=""))


@transaction.atomic
def confirm_claim(actor: Actor, claim: LoginClaim, vo: VO | None = None) -> None:
    """With `vo`, the caller has checked that the claimant applies to that VO or is in it."""
    _begin_decision(actor, claim, vo)
    member = claim.member
    if hasattr(member, "account") and not is_confirmed(member):
        raise Refusal(f"{member} has not confirmed their email yet.")
    if not actor.is_operator:
        _require_plain_login(claim, vo)
    record(actor, "claim.confirmed", "Confirmed a login", vo=vo, subject=member, after={"login": claim.name})
    queue_mail(member.email, "claim_confirmed", {"claim": claim})
    hand_over(actor, member, claim.name)
    claim.status = LoginClaim.Status.CONFIRMED


@transaction.atomic
def reject_claim(actor: Actor, claim: LoginClaim, reason: str, vo: VO | None = None) -> None:
    _begin_decision(actor, claim, vo)
    claim.status, claim.status_reason = LoginClaim.Status.REJECTED, clean_reason(reason)
    claim.save(update_fields=["status", "status_reason"])
    member, reason, login = claim.member, claim.status_reason, {"login": claim.name}
    record(actor, "claim.rejected", "Rejected a login", vo=vo, subject=member, reason=reason, after=login)
    queue_mail(member.email, "claim_rejected", {"claim": claim})
    claims_changed.send(Member, member=member)


@transaction.atomic
def withdraw_claim(actor: Actor, claim: LoginClaim) -> None:
    member = claim.member
    require(actor.is_member(member) or actor.is_operator)
    _lock_pending(claim)
    if claim.status_reason:
        member.claims.filter(pk=claim.pk).update(status=LoginClaim.Status.REJECTED)
    else:
        claim.delete()
    record(actor, "claim.withdrawn", "Withdrew a claim", subject=member, before={"login": claim.name})
    claims_changed.send(Member, member=member)


def _begin_decision(actor: Actor, claim: LoginClaim, vo: VO | None) -> None:
    if not actor.is_operator:
        require(vo is not None and administers(actor, vo))
        require(not actor.is_member(claim.member), "Someone else has to decide on your own claim.")
    _lock_pending(claim)


def _lock_pending(claim: LoginClaim) -> None:
    try:
        lock(claim)
    except LoginClaim.DoesNotExist:
        raise Conflict(f"The claim to “{claim}” has been withdrawn.") from None
    if claim.status != PENDING:
        raise Conflict(f"The claim to “{claim}” has already been {claim.status}.")


def _require_plain_login(claim: LoginClaim, vo: VO | None) -> None:
    """An administrator vouches for a job history, and cannot hand over more than that."""
    # Locked, so that the holder who is checked here is the one who loses the login.
    login = Login.objects.select_for_update(no_key=True).filter(name=claim.name).first()
    if login is None or login.member_id == claim.member_id:
        return
    if obstacle := _obstacle(login.member, vo):
        raise Refusal(f"“{claim}” {obstacle}, so only the operator can confirm this claim.")


def _obstacle(holder: Member, vo: VO | None) -> str:
    if holder.is_person:
        return "belongs to another person"
    if holder.is_provider or holder.is_vetted:
        return "is a resource provider"
    if holder.memberships.current().exclude(vo=vo).exists():
        return "is a member of another VO"
    if any(each.rows.exists() for each in references_to(holder) if each.label in RIGHTS):
        return "holds a role in a VO"
    return ""
