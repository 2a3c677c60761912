"""The operator's choice of a new VO's first members and committee."""

from collections.abc import Collection

from django.db import transaction

from committees.policy.representatives import appoint
from vomes.errors import Refusal
from vomes.members.actors import Actor, require
from vomes.members.models import Member
from vomes.organizations.memberships import admit_many
from vomes.organizations.models import VO

MOST_FOUNDERS = 500


@transaction.atomic
def add_founders(actor: Actor, vo: VO, founders: Collection[int], representatives: Collection[int]) -> None:
    """Admit these members, given by id, and seat the representatives, who are admitted too."""
    require(actor.is_operator, "Only the operator picks founders from the job records.")
    wanted = {*founders, *representatives}
    if not 1 <= len(wanted) <= MOST_FOUNDERS:
        raise Refusal(f"Pick from 1 to {MOST_FOUNDERS} founders or representatives.", field="founders")
    members = Member.objects.in_bulk(wanted)
    if missing := wanted - members.keys():
        raise Refusal(f"There is no member with the id {min(missing)}.", field="founders")
    admit_many(actor, vo, list(members.values()))
    for pk in sorted({*representatives} - {*vo.representatives.values_list("member", flat=True)}):
        appoint(actor, vo, members[pk])
