"""What a merge, an erasure or a change of membership means for the rest of a VO."""

from django.dispatch import receiver

from vomes.db.locking import lock
from vomes.members.actors import Actor
from vomes.members.models import Member
from vomes.members.relations import absorb
from vomes.members.signals import member_erasing, members_merging
from vomes.organizations.invitations import revoke_invitations_to
from vomes.organizations.memberships import leave
from vomes.organizations.models import VO, Invitation, Membership
from vomes.organizations.signals import members_admitted, membership_changed
from vomes.organizations.vos import require_successor

Status = Membership.Status
PRECEDENCE = [Status.SUSPENDED, Status.ACTIVE, Status.REMOVED, Status.LEFT]


@receiver(members_admitted)
def revoke_spare_invitations(vo: VO, members: list[Member], **_: object) -> None:
    """Revoke new members' open invitations, which would let them back in after a removal."""
    revoke_invitations_to(vo, members)


@receiver(membership_changed)
def revoke_spare_invitation(membership: Membership, **_: object) -> None:
    revoke_spare_invitations(membership.vo, [membership.member])


@receiver(member_erasing)
def leave_every_vo(member: Member, **_: object) -> None:
    for vo in VO.objects.filter(administrators__member=member).order_by("pk"):
        lock(vo)
        require_successor(vo, member)
    for membership in member.memberships.current():
        leave(Actor(member=member), membership)
    Invitation.objects.filter(email=member.email.lower()).delete()


@receiver(members_merging)
def merge_memberships(survivor: Member, absorbed: Member, **_: object) -> None:
    kept = {each.vo_id: each for each in survivor.memberships.select_for_update()}
    for other in absorbed.memberships.select_for_update().filter(vo__in=kept):
        _reconcile(kept[other.vo_id], other)
        absorb(kept[other.vo_id], other)


def _reconcile(kept: Membership, other: Membership) -> None:
    """Merge `other` into `kept`. A suspension of either survives, even one left behind by leaving."""
    both = (kept, other)
    leading = min(both, key=lambda each: PRECEDENCE.index(Status(each.status)))
    suspension = next(
        (each for each in both if each.status == Status.SUSPENDED or each.ended_suspended), None
    )
    kept.status_reason = (suspension or leading).status_reason
    if not kept.is_current:
        kept.expires_at = leading.expires_at
    # A person is not excused from signing by having been merged with a service account.
    if not kept.is_current or (kept.is_service and other.is_current and not other.is_service):
        source = other if kept.is_current else leading
        kept.is_service, kept.responsible_id = source.is_service, source.responsible_id
        kept.signature_due_at = source.signature_due_at
    kept.status = Status.SUSPENDED if suspension and leading.is_current else leading.status
    kept.ended_suspended = suspension is not None and not kept.is_current
    kept.ends_at = kept.limited(other.ends_at)
    kept.expires_at = kept.limited(kept.expires_at)
    kept.probation_until = kept.probation_until or other.probation_until
    kept.joined_at = min(kept.joined_at, other.joined_at)
    kept.save()
