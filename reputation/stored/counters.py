"""Counting the changes to the past that no new interaction id gives away."""

from django.db import transaction

from reputation.models import ChangeCounter


def locked(kind: ChangeCounter.Kind) -> ChangeCounter:
    return ChangeCounter.objects.select_for_update().get_or_create(kind=kind)[0]


@transaction.atomic
def increment(kind: ChangeCounter.Kind) -> int:
    counter = locked(kind)
    counter.count += 1
    counter.save()
    return counter.count


def removals() -> int:
    """Return a number that grows whenever interactions are deleted."""
    counter = ChangeCounter.objects.filter(kind=ChangeCounter.Kind.REMOVALS).first()
    return counter.count if counter else 0
