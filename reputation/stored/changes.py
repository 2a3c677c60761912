"""What the writers of job records and logins tell the scores, inside their own transactions."""

from collections.abc import Iterable

from django.db import transaction
from django.dispatch import receiver

from reputation.models import ChangeCounter, MovedMember
from reputation.stored.refresh import refresh_soon
from vomes.members.models import Member
from vomes.members.signals import logins_moved, member_erasing


def lock_records() -> None:
    """Call first in every transaction that inserts or deletes interactions.

    Scores remember the highest id they have seen. Writers take turns so that, on PostgreSQL too,
    no lower id can be committed after it.
    """
    _locked(ChangeCounter.Kind.REMOVALS)


def records_added() -> None:
    refresh_soon()


def records_removed() -> None:
    _count(ChangeCounter.Kind.REMOVALS)
    refresh_soon()


def removals() -> int:
    """A number that grows whenever interactions are deleted."""
    counter = ChangeCounter.objects.filter(kind=ChangeCounter.Kind.REMOVALS).first()
    return counter.count if counter else 0


@receiver(logins_moved)
@transaction.atomic
def note_moved_logins(member_ids: Iterable[int], **_: object) -> None:
    move = _count(ChangeCounter.Kind.MOVES)
    MovedMember.objects.bulk_create(MovedMember(move=move, member_id=member) for member in member_ids)
    refresh_soon()


@receiver(member_erasing)
def note_erasure(member: Member, **_: object) -> None:
    """Their stored reputations go and their jobs stay, so new jobs would be folded onto nothing."""
    note_moved_logins([member.pk])


def _locked(kind: ChangeCounter.Kind) -> ChangeCounter:
    return ChangeCounter.objects.select_for_update().get_or_create(kind=kind)[0]


@transaction.atomic
def _count(kind: ChangeCounter.Kind) -> int:
    counter = _locked(kind)
    counter.count += 1
    counter.save()
    return counter.count
