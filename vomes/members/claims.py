"""Claimed logins. Nobody inherits a history by claiming it: it has to be proved, or confirmed by someone.

The operator's decision counts everywhere, and an administrator's in their own VO.
"""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet, Subquery

from vomes.audit.log import record
from vomes.db.bulk import in_values
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.mail.outbox import queue_mail
from vomes.members.accounts import is_confirmed, speaks_for
from vomes.members.actors import Actor, require
from vomes.members.linking import detach, give_login
from vomes.members.models import Login, LoginClaim, Member
from vomes.members.places import is_placed_outside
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
    """Store and return new claims, skipping logins that the member holds or already waits for."""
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


def open_claims(member_ids: Iterable[int] | None = None, vo: VO | None = None) -> QuerySet[Any]:
    """Return the claims that wait for a VO, or for the operator, oldest first.

    Each is annotated with `is_on_record` and the login's `holder_id`, and with whether another person
    `is_held` or `is_claimed` it.
    """
    claims = LoginClaim.objects.waiting_for(vo).order_by("pk")
    login = Login.objects.filter(name=OuterRef("name"))
    claims = claims.annotate(
        is_on_record=Exists(login),
        holder_id=Subquery(login.values("member")),
        is_held=_held_by_another(),
        is_claimed=Exists(LoginClaim.objects.filter(_SAME_NAME, status=PENDING)),
    )
    return claims if member_ids is None else claims.filter(member__in=in_values(member_ids))


def refuted_claims(member: Member, vo: VO) -> QuerySet[LoginClaim]:
    """Return the claims, rejected by this VO or the operator, to a login that another person holds."""
    return member.claims.rejected_for(vo).filter(_held_by_another())


def holders_on_foreign_word(vo: VO) -> set[int]:
    """Return the ids of people with an account who hold a login on other VOs' word alone.

    Its jobs are in their reputation, so this VO decides nothing about them automatically.
    """
    return set(
        Login.objects.unconfirmed_in(vo).exclude(member__account=None).values_list("member", flat=True)
    )


def _held_by_another() -> Exists:
    return Exists(Login.objects.filter(_SAME_NAME).exclude(member__email=""))


@transaction.atomic
def confirm_claim(actor: Actor, claim: LoginClaim, vo: VO | None = None) -> None:
    """Give the claimant the login. With `vo`, the caller has checked that they apply to it or are in it."""
    _begin_decision(actor, claim, vo)
    member, was_pending = claim.member, claim.status == PENDING
    if hasattr(member, "account") and not is_confirmed(member):
        raise Refusal(f"{member} has not confirmed their email yet.")
    if vo and not actor.is_operator:
        _require_only_jobs(claim, vo)
        give_login(actor, member, claim.name, Login.Basis.VO, vo)
    else:
        give_login(actor, member, claim.name, Login.Basis.OPERATOR)
    claim.status = LoginClaim.Status.CONFIRMED
    record(actor, "claim.confirmed", "Confirmed a login", vo=vo, subject=member, after={"login": claim.name})
    if was_pending:
        queue_mail(member.email, "claim_confirmed", {"claim": claim})


@transaction.atomic
def reject_claim(actor: Actor, claim: LoginClaim, reason: str, vo: VO | None = None) -> None:
    """Turn a claim down. The operator's rejection also takes back a login that a VO has confirmed."""
    _begin_decision(actor, claim, vo)
    member, reason, login = claim.member, clean_reason(reason), {"login": claim.name}
    claim.status_reason = reason
    if vo and not actor.is_operator:
        claim.rejected_in.add(vo)
        if claim.status == PENDING and not _waits_in_another_vo(claim):
            claim.status = LoginClaim.Status.REJECTED
    else:
        claim.rejected_in.clear()
        for held in member.logins.filter(name=claim.name):
            detach(actor, held)
        claim.status = LoginClaim.Status.REJECTED
    claim.save()
    record(actor, "claim.rejected", "Rejected a login", vo=vo, subject=member, reason=reason, after=login)
    queue_mail(member.email, "claim_rejected", {"claim": claim, "vo": vo})
    claims_changed.send(Member, member=member)


@transaction.atomic
def withdraw_claim(actor: Actor, claim: LoginClaim) -> None:
    member = claim.member
    require(actor.is_member(member) or actor.is_operator)
    _lock_waiting(claim, member.claims.filter(status=PENDING))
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
    waiting = LoginClaim.objects.waiting_for(vo)
    _lock_waiting(claim, waiting | LoginClaim.objects.waiting_for(None) if actor.is_operator else waiting)


def _lock_waiting(claim: LoginClaim, waiting: QuerySet[LoginClaim]) -> None:
    try:
        lock(claim)
    except LoginClaim.DoesNotExist:
        raise Conflict(f"The claim to “{claim}” has been withdrawn.") from None
    if not waiting.filter(pk=claim.pk).exists():
        status = LoginClaim.Status.REJECTED if claim.status == PENDING else claim.status
        raise Conflict(f"The claim to “{claim}” has already been {status}.")


def _waits_in_another_vo(claim: LoginClaim) -> bool:
    ties = claim.member.memberships.current(), claim.member.applications.open()
    return any(rows.exclude(vo__in=claim.rejected_in.all()).exists() for rows in ties)


def _require_only_jobs(claim: LoginClaim, vo: VO) -> None:
    """Refuse if more than a job history would go with the login."""
    # Locked, so that the holder who is checked here is the one who loses the login.
    login = Login.objects.select_for_update(no_key=True).filter(name=claim.name).first()
    if login is None or login.member_id == claim.member_id:
        return
    if obstacle := _obstacle(login.member, vo):
        raise Refusal(f"“{claim}” {obstacle}, so only the operator can confirm this claim.")


def _obstacle(holder: Member, vo: VO) -> str:
    if holder.is_person:
        return "belongs to another person"
    if holder.is_provider or holder.is_vetted:
        return "is a resource provider"
    if is_placed_outside(holder, vo):
        return "is known to another VO"
    if any(each.rows.exists() for each in references_to(holder) if each.label in RIGHTS):
        return "holds a role in a VO"
    return ""
