"""Appointing the committee, and what each representative sets for themselves."""

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse

from committees.models import Representative
from committees.policy.policies import current_policy
from vomes.audit.log import record
from vomes.db import compiled
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.mail.outbox import queue_mail
from vomes.members.accounts import way_in
from vomes.members.actors import Actor, require
from vomes.members.listings import is_being_asked
from vomes.members.models import Member
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers, reaches
from vomes.organizations.vos import require_open

LARGEST_COMMITTEE = 200


def sitting_representatives(vo: VO) -> list[Representative]:
    """Return those who have a voice now, in order of appointment."""
    return compiled.rows(_sitting, vo)  # compiled for the overview and the case page


def _sitting(vo: VO) -> QuerySet[Representative]:
    return vo.representatives.sitting().order_by("pk")


@transaction.atomic
def appoint(actor: Actor, vo: VO, member: Member, weight: float = 1.0) -> Representative:
    require(administers(actor, vo))
    lock(vo)
    require_open(vo)
    check_weight(weight)
    if not vo.memberships.in_good_standing().filter(member=member).exists():
        raise Refusal(f"{member} is not a member of {vo} in good standing.", field="member")
    if vo.representatives.filter(member=member).exists():
        raise Conflict(f"{member} is already on the committee.", field="member")
    if vo.representatives.count() >= LARGEST_COMMITTEE:
        raise Refusal(f"A committee has at most {LARGEST_COMMITTEE} representatives.", field="member")
    representative = vo.representatives.create(member=member, weight=weight)
    record(
        actor,
        "representative.appointed",
        "Appointed a representative",
        vo=vo,
        subject=member,
        after={"weight": weight},
    )
    if member.email and not is_being_asked(member):
        path = way_in(member, reverse("committees:inbox", args=[vo.slug]))
        queue_mail(member.email, "appointed", {"vo": vo, "member": member, "path": path})
    return representative


@transaction.atomic
def remove_representative(actor: Actor, representative: Representative) -> None:
    vo, member = representative.vo, representative.member
    require(administers(actor, vo))
    require_open(vo)
    deleted, _ = vo.representatives.filter(pk=representative.pk).delete()
    if not deleted:
        raise Conflict(f"{member} has already left the committee.")
    before = {"weight": representative.weight}
    record(actor, "representative.removed", "Removed a representative", vo=vo, subject=member, before=before)


@transaction.atomic
def set_weight(actor: Actor, representative: Representative, weight: float) -> None:
    require(administers(actor, representative.vo))
    require_open(representative.vo)
    check_weight(weight)
    lock(representative)
    before, representative.weight = representative.weight, weight
    representative.save()
    record(
        actor,
        "representative.weighted",
        "Changed a representative's weight",
        vo=representative.vo,
        subject=representative.member,
        before={"weight": before},
        after={"weight": weight},
    )


@transaction.atomic
def set_stance(
    actor: Actor,
    representative: Representative,
    *,
    alpha: float | None = None,
    unr: float | None = None,
    ind: float | None = None,
    rel: float | None = None,
) -> None:
    """Set a representative's own α and thresholds. None follows the policy."""
    vo = representative.vo
    require(actor.is_member(representative.member) and reaches(actor, vo))
    require_open(vo)
    # A mix of own thresholds and the policy's could fall out of order when the policy changes.
    if [unr, ind, rel].count(None) not in (0, 3):
        raise Refusal("Give all three of Unr, Ind and Rel, or none of them.")
    lock(representative)
    before = representative.own_values
    representative.alpha, representative.unr, representative.ind, representative.rel = alpha, unr, ind, rel
    representative.stance_under(current_policy(vo))
    representative.save()
    record(
        actor,
        "representative.stance",
        "Changed their own α and thresholds",
        vo=vo,
        before=before,
        after=representative.own_values,
    )


def check_weight(weight: float) -> None:
    if not 0 < weight <= 1:
        raise Refusal("A weight must be above 0 and at most 1.", field="weight")
