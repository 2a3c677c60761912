"""A person's decision in a member's favour stands until there is new evidence against them."""

from collections.abc import Collection

from django.db.models import F, QuerySet
from django.db.models.functions import Greatest

from committees.models import Ruling
from reputation.models import Interaction
from reputation.stored.tallies import count_setbacks
from vomes.db.bulk import in_values, insert_rows
from vomes.organizations.models import VO

# Late or failed jobs since the decision. One or two happen to anyone.
NEW_EVIDENCE = 3


def record_rulings(vo: VO, member_ids: Collection[int]) -> None:
    setbacks = count_setbacks(member_ids)
    vo.rulings.filter(member__in=member_ids).delete()
    insert_rows([Ruling(vo=vo, member_id=member, setbacks=setbacks[member]) for member in member_ids])


def upheld(vo: VO, member_ids: Collection[int]) -> set[int]:
    """Return those of these members whom a review must leave alone."""
    then = dict(vo.rulings.filter(member__in=in_values(member_ids)).values_list("member", "setbacks"))
    now = count_setbacks(then)
    return {member for member, count in then.items() if now[member] - count < NEW_EVIDENCE}


def discount_setbacks(jobs: QuerySet[Interaction]) -> None:
    """Take jobs that are about to expire out of the rulings' counts, or they would hide as many new ones."""
    members = set(Ruling.objects.values_list("member", flat=True))
    for member, count in count_setbacks(members, among=jobs).items():
        if count:
            Ruling.objects.filter(member=member).update(setbacks=Greatest(F("setbacks") - count, 0))
