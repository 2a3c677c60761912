from django.dispatch import receiver

from reputation.trust.models import Feedback, Revision
from vomes.members.models import Member
from vomes.members.signals import logins_moved, member_erasing


@receiver(logins_moved)
def histories_changed_hands(**details: object) -> None:
    Revision.advance()


@receiver(member_erasing)
def erase_free_text(member: Member, **details: object) -> None:
    """Erase a member's free text. Ratings stay, as jobs do, so that erasure cannot clear a bad record."""
    rows = list(Feedback.objects.filter(client__member=member))
    for row in rows:
        row.attributes = {name: value for name, value in row.attributes.items() if not isinstance(value, str)}
    Feedback.objects.bulk_update(rows, ["attributes"], batch_size=500)
    Revision.advance()
