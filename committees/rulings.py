"""A person's decision in a member's favour stands until there is new evidence against them."""

from collections.abc import Collection

from django.utils import timezone

from committees.models import Ruling
from reputation.records.tallies import count_setbacks
from vomes.organizations.models import VO

# Late or failed jobs since the decision. One or two happen to anyone.
NEW_EVIDENCE = 3


def record_rulings(vo: VO, member_ids: Collection[int]) -> None:
    setbacks, now = count_setbacks(member_ids), timezone.now()
    Ruling.objects.bulk_create(
        (Ruling(vo=vo, member_id=member, setbacks=setbacks[member], made_at=now) for member in member_ids),
        update_conflicts=True,
        unique_fields=["vo", "member"],
        update_fields=["setbacks", "made_at"],
    )


def upheld(vo: VO, member_ids: Collection[int]) -> set[int]:
    """Those of these members whom a review must leave alone."""
    then = {
        member: count
        for member, count in vo.rulings.values_list("member", "setbacks")
        if member in member_ids
    }
    now = count_setbacks(then)
    return {member for member, count in then.items() if now[member] - count < NEW_EVIDENCE}
