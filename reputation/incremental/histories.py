"""Members' latest jobs, in an order that does not depend on how the records arrived."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from django.db.models import F, Window
from django.db.models.functions import RowNumber

from reputation.models import Interaction
from reputation.scoring.experience import job_experience
from reputation.scoring.incremental import WINDOW, History

MEMBERS_A_QUERY = 500
# An expression, or PostgreSQL would walk every job by date in search of this member's.
NEWEST_FIRST = (F("finished") + 0).desc()


class Dealing(NamedTuple):
    """A job as one of its parties took part in it. The fields are in the order that sorts them."""

    finished: int
    quality: int
    requested: float
    actual: float
    partner_name: str
    partner: int


def latest_dealings(members: Collection[int]) -> dict[int, list[Dealing]]:
    """Return, for each member, the last WINDOW jobs that count for them, oldest first."""
    found: dict[int, list[Dealing]] = {member: [] for member in members}
    for own, other in (("user", "provider"), ("provider", "user")):
        for member, dealing in _latest_as(own, other, members):
            found[member].append(dealing)
    return {member: sorted(dealings)[-WINDOW:] for member, dealings in found.items()}


def history_of(dealings: Sequence[Dealing]) -> History:
    if not dealings:
        return []
    _, quality, requested, actual, _, partners = zip(*dealings, strict=True)
    return list(zip(partners, job_experience(requested, actual, quality).tolist(), strict=True))


def histories(members: Sequence[int]) -> Iterator[History]:
    """Yield each member's history, with only a few hundred in memory at a time."""
    for start in range(0, len(members), MEMBERS_A_QUERY):
        chunk = members[start : start + MEMBERS_A_QUERY]
        dealings = latest_dealings(chunk)
        yield from (history_of(dealings[member]) for member in chunk)


def _latest_as(own: str, other: str, members: Collection[int]) -> Iterator[tuple[int, Dealing]]:
    subject = f"{own}__member"
    jobs = Interaction.objects.filter(**{f"{subject}__in": members}).exclude(
        user__member=F("provider__member")
    )
    if own == "user":
        jobs = jobs.filter(provider_fault=False)
    columns = ("finished", "quality", "requested", "actual", f"{other}__member__name")
    newest_first = [NEWEST_FIRST, *(F(column).desc() for column in columns[1:])]
    if len(members) == 1:  # A plain limit spares the database numbering all of a busy site's jobs.
        jobs = jobs.order_by(*newest_first)[:WINDOW]
    else:
        jobs = jobs.alias(age=Window(RowNumber(), partition_by=subject, order_by=newest_first)).filter(
            age__lte=WINDOW
        )
    return ((row[0], Dealing(*row[1:])) for row in jobs.values_list(subject, *columns, f"{other}__member"))
