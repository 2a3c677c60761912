"""Groups follow their members' comings and goings in the VO."""

from django.dispatch import receiver

from vomes.db.bulk import in_values
from vomes.groups.joining import announce, leave_all
from vomes.groups.models import GroupRequest
from vomes.members.actors import Actor
from vomes.members.models import Member
from vomes.members.signals import members_merging
from vomes.organizations.models import VO, Membership
from vomes.organizations.signals import members_admitted, membership_changed


@receiver(members_admitted)
def announce_applicants_requests(vo: VO, members: list[Member], **_: object) -> None:
    waiting = GroupRequest.objects.filter(group__vo=vo, member__in=in_values(member.pk for member in members))
    for request in waiting.select_related("group__vo", "member"):
        announce(request)


@receiver(membership_changed)
def leave_groups_with_the_vo(actor: Actor, membership: Membership, **_: object) -> None:
    if not membership.is_current:
        leave_all(actor, membership.vo, membership.member)


@receiver(members_merging)
def drop_requests_that_a_merge_grants(survivor: Member, absorbed: Member, **_: object) -> None:
    both = [survivor, absorbed]
    GroupRequest.objects.filter(member__in=both, group__memberships__member__in=both).delete()
