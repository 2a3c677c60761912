"""What the job records say: how members' jobs went, and who has worked with whom."""

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from django.db.models import Count

from reputation.models import Interaction
from reputation.scoring.evidence import FAILED, IN_TIME, LATE
from vomes.db.bulk import in_values


class Outcomes(NamedTuple):
    in_time: int
    late: int
    failed: int


def outcomes_of(members: Collection[int]) -> dict[int, Outcomes]:
    counts = _count_by(members, as_user="quality", as_provider="quality")
    return {member: Outcomes(jobs[IN_TIME], jobs[LATE], jobs[FAILED]) for member, jobs in counts.items()}


def partners_of(members: Collection[int]) -> dict[int, Counter[int]]:
    """Return, for each member, how many jobs they share with each other member."""
    partners = _count_by(members, as_user="provider__member", as_provider="user__member")
    for member, shared in partners.items():
        del shared[member]
    return partners


def _count_by(members: Collection[int], *, as_user: str, as_provider: str) -> dict[int, Counter[int]]:
    sides = (
        (Interaction.objects.counting_for_user(), "user__member", as_user),
        (Interaction.objects.all(), "provider__member", as_provider),
    )
    counts: dict[int, Counter[int]] = {member: Counter() for member in members}
    for jobs, side, column in sides:
        groups = (
            jobs.filter(**{f"{side}__in": in_values(counts)}).values_list(side, column).annotate(Count("pk"))
        )
        for member, value, count in groups:
            counts[member][value] += count
    return counts
