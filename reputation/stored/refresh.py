"""Catching up with the records, here and now or in a worker."""

from django.conf import settings

from reputation.models import Method
from reputation.stored import classic, guarded, interactions, shards, sums
from reputation.stored.shards import SHARDS, Basis
from vomes.operations.background import slow_task

# Batches that arrive within this many seconds share one guarded recompute.
GUARDED_DELAY = 20


def catch_up(method: str) -> None:
    """Bring a method's reputations up to all that has been committed. Call it outside a transaction."""
    if Method(method) == Method.CLASSIC:
        classic.catch_up()
    else:
        guarded.catch_up()


def is_current(method: str) -> bool:
    return not shards.behind(method, _basis_now(method))


def refresh_soon() -> None:
    """Have workers catch up once the caller's transaction has committed."""
    refresh_classic.enqueue()
    refresh_guarded.enqueue_in(GUARDED_DELAY)


@slow_task("refresh_classic")
def refresh_classic() -> None:
    """Catch up, splitting a full recompute by member if there are workers to share it."""
    parts, wanted = min(settings.VOMES_RECOMPUTE_PARTS, SHARDS), _basis_now(Method.CLASSIC)
    behind = shards.behind(Method.CLASSIC, wanted).values()
    if parts > 1 and any(classic.needs_rebuild(basis, wanted) for basis in behind):
        for part in range(parts):
            refresh_classic_part.enqueue(part=part, parts=parts)
    else:
        classic.catch_up()


@slow_task("refresh_classic_part")
def refresh_classic_part(*, part: int, parts: int) -> None:
    classic.catch_up(range(part, SHARDS, parts))


@slow_task("refresh_guarded")
def refresh_guarded() -> None:
    """Catch up, splitting a long read by block if there are workers to share it."""
    parts = settings.VOMES_RECOMPUTE_PARTS
    if parts > 1 and len(sums.missing_blocks(interactions.last_id())) >= 2 * parts:
        for part in range(parts):
            refresh_guarded_part.enqueue(part=part, parts=parts)
    else:
        guarded.catch_up()


@slow_task("refresh_guarded_part")
def refresh_guarded_part(*, part: int, parts: int) -> None:
    """Sum one share of the jobs. Whoever finishes last makes the fit."""
    last = interactions.last_id()
    sums.sum_share(last, part, parts)
    # The newest block may have begun since the other parts did.
    if set(sums.missing_blocks(last)) <= {last // sums.BLOCK_IDS}:
        guarded.catch_up()


def _basis_now(method: str) -> Basis:
    if method == Method.CLASSIC:
        return classic.basis_now(classic.parameters())
    return guarded.basis_now(*guarded.trusted_now())
