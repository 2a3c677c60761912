"""Reading stored reputations as they stand. Whoever needs them current calls `catch_up` first."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from django.core.cache import cache
from django.db.models import OuterRef, Q, QuerySet, Subquery

from reputation.models import LocalOverride, LocalReputations, Method, Reputation
from reputation.scoring.evidence import Integers, Scores, distinct
from reputation.stored import classic, guarded, packing, tables
from vomes.db.bulk import in_values

LARGE_CI, COUNT_SECONDS = 2000, 600


def read_scores(method: str, subjects: Sequence[int], observers: Sequence[int]) -> Scores:
    """Read the reputations of members, given by id, and apply the observers' overrides."""
    read = classic.read if Method(method) == Method.CLASSIC else guarded.read
    scores = read(np.array(subjects, dtype=np.int64), np.array(observers, dtype=np.int64))
    apply_overrides(scores, subjects, observers)
    return scores


def with_reputation(rows: QuerySet[Any], method: str, **columns: str) -> QuerySet[Any]:
    """Annotate rows that have a `member` with columns of its Reputation, under the given names."""
    record = Reputation.objects.filter(member=OuterRef("member"), method=method)
    annotated: QuerySet[Any] = rows.annotate(
        **{name: Subquery(record.values(column)) for name, column in columns.items()}
    )
    return annotated


def explain(member_ids: Sequence[int], method: str) -> dict[int, list[str]]:
    """Return for each member sentences on what was discounted and why. They name nobody."""
    sentences: dict[int, list[str]] = {member: [] for member in member_ids}
    if method == Method.GUARDED:
        rows = LocalReputations.objects.filter(member__in=in_values(member_ids), method=method).exclude(
            discounts=""
        )
        sentences |= {member: text.splitlines() for member, text in rows.values_list("member", "discounts")}
    return sentences


def count_known(observers: Sequence[int], method: str) -> tuple[int, int]:
    """Count the members who have worked with one of the observers, and those who have any jobs."""
    known = len(_partners(observers, method))
    # In a large CI, counting takes longer than all the rest of a page, and the count hardly moves.
    if (active := cache.get(key := f"active:{method}")) is None:
        active = Reputation.objects.filter(method=method).count()
        if active > LARGE_CI:
            cache.set(key, active, COUNT_SECONDS)
    return known, max(known, active)


def partners_of(member_id: int, method: str) -> list[int]:
    """Return the ids of all who have worked with a member, in order."""
    return list(map(int, _partners([member_id], method)))


def _partners(member_ids: Sequence[int], method: str) -> Integers:
    pieces = tables.read_all_pieces(method, np.array(member_ids, dtype=np.int64))
    return distinct(np.frombuffer(b"".join(pieces), packing.PARTNER[Method(method)])["partner"])


def apply_overrides(scores: Scores, subjects: Sequence[int], observers: Sequence[int]) -> None:
    if not (len(subjects) and len(observers)):
        return
    concerned = Q(subject=subjects[0]) if len(subjects) == 1 else Q(observer__in=in_values(observers))
    overrides = LocalOverride.objects.filter(concerned)
    rows, columns = np.array(subjects), np.array(observers)
    for subject, observer, value in overrides.values_list("subject", "observer", "value"):
        cell = np.ix_(rows == subject, columns == observer)
        scores.local_value[cell], scores.local_spread[cell], scores.overridden[cell] = value, 0, True
