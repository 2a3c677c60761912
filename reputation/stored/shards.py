"""What stored reputations were computed from, and whether that is still how things stand.

Members fall into shards by id. A shard's rows and its basis are written in one transaction, so a
recompute can be killed, repeated, or split among workers, and every shard still tells the truth.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from reputation.models import ChangeCounter, Method, ScoreShard
from reputation.stored.interactions import last_id

SHARDS = 16


@dataclass(frozen=True)
class Basis:
    last_interaction: int = 0
    removals: int = 0
    moves: int = 0
    inputs: str = ""  # all else that the method reads: its settings, or who is trusted
    as_of: datetime | None = None

    @classmethod
    def now(cls, inputs: str) -> "Basis":
        counts = dict(ChangeCounter.objects.values_list("kind", "count"))
        return cls(last_id(), inputs=inputs, as_of=timezone.now(), **counts)

    def extends_to(self, wanted: "Basis") -> bool:
        """Tell whether the two can differ only by new records and moved logins."""
        return self.inputs == wanted.inputs and self.removals >= wanted.removals

    def covers(self, wanted: "Basis") -> bool:
        has_all = self.last_interaction >= wanted.last_interaction and self.moves >= wanted.moves
        return has_all and self.extends_to(wanted)

    def supersedes(self, seen: "Basis", ours: "Basis") -> bool:
        """Tell whether someone who started after us has written since we looked."""
        return self != seen and self.as_of is not None and ours.as_of is not None and self.as_of > ours.as_of


def behind(method: str, wanted: Basis, numbers: Collection[int] = range(SHARDS)) -> dict[int, Basis]:
    """Return the shards that do not yet cover what is wanted, with the basis of each."""
    stored = _bases(ScoreShard.objects.filter(method=method))
    bases = {number: stored.get(number, Basis()) for number in numbers}
    return {number: basis for number, basis in bases.items() if not basis.covers(wanted)}


def is_newest_job_counted() -> bool:
    """Tell whether the stored reputations of both methods count the newest job."""
    # The fit's basis is one more row, after the shards.
    counted = ScoreShard.objects.filter(number__lt=SHARDS, last_interaction__gte=last_id())
    return counted.count() == SHARDS * len(Method)


def basis_of(method: str, number: int) -> Basis:
    return _bases(ScoreShard.objects.filter(method=method, number=number)).get(number, Basis())


@contextmanager
def holding(method: str, numbers: Collection[int]) -> Iterator[dict[int, Basis]]:
    """Open a transaction in which nobody else writes these shards, and yield their bases."""
    with transaction.atomic():
        rows = ScoreShard.objects.filter(method=method, number__in=numbers).order_by("number")
        bases = _bases(rows.select_for_update())
        if len(bases) < len(numbers):
            fresh = (ScoreShard(method=method, number=number) for number in sorted(numbers))
            ScoreShard.objects.bulk_create(fresh, ignore_conflicts=True)
            bases = _bases(rows.select_for_update())
        yield bases


def mark(method: str, numbers: Collection[int], basis: Basis) -> None:
    ScoreShard.objects.filter(method=method, number__in=numbers).update(**asdict(basis))


def _bases(rows: QuerySet[ScoreShard]) -> dict[int, Basis]:
    columns = rows.values_list("number", "last_interaction", "removals", "moves", "inputs", "as_of")
    return {row[0]: Basis(*row[1:]) for row in columns}
