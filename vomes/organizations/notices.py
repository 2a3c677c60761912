from django.db.models import QuerySet

from vomes.mail.outbox import queue_mails
from vomes.members.models import Member
from vomes.organizations.models import VO


def acting_administrators(vo: VO, *, except_for: Member | None = None) -> QuerySet[Member]:
    """Return a VO's administrators who have an email or, if that is nobody, the operators."""
    others = Member.objects.exclude(email="").exclude(pk__in=[except_for.pk] if except_for else [])
    return others.filter(administrations__vo=vo) or others.filter(account__is_operator=True)


def tell_administrators(vo: VO, template: str, *, about: Member | None = None, **context: object) -> None:
    """Mail a VO's acting administrators, except one whose own case it is."""
    readers = acting_administrators(vo, except_for=about)
    queue_mails(template, [(each.email, {"vo": vo, "member": about, **context}) for each in readers])
