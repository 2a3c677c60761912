"""What the writers of job records and logins tell the scores, inside their own transactions."""

from collections.abc import Iterable

from django.db import transaction
from django.dispatch import receiver

from reputation.models import ChangeCounter, MovedMember
from reputation.stored import counters, sums
from reputation.stored.refresh import refresh_soon
from vomes.members.models import Member
from vomes.members.signals import logins_moved, member_erasing


def lock_records() -> None:
    """Call first in every transaction that inserts or deletes interactions.

    Scores remember the highest id they have seen. Writers take turns so that, on PostgreSQL too,
    no lower id can be committed after it.
    """
    counters.locked(ChangeCounter.Kind.REMOVALS)


def records_added() -> None:
    refresh_soon()


def records_removed(first_id: int, last_id: int) -> None:
    """Note that interactions between these ids, both included, were deleted."""
    counters.increment(ChangeCounter.Kind.REMOVALS)
    sums.discard(first_id, last_id)
    refresh_soon()


@receiver(logins_moved)
@transaction.atomic
def note_moved_logins(member_ids: Iterable[int], **_: object) -> None:
    move = counters.increment(ChangeCounter.Kind.MOVES)
    MovedMember.objects.bulk_create(MovedMember(move=move, member_id=member) for member in member_ids)
    refresh_soon()


@receiver(member_erasing)
def note_erasure(member: Member, **_: object) -> None:
    """Have an erased member's jobs folded again, since their stored reputations are deleted."""
    note_moved_logins([member.pk])
