from vomes.mail.outbox import queue_mails
from vomes.members.models import Member
from vomes.organizations.models import VO


def tell_administrators(vo: VO, template: str, *, about: Member | None = None, **context: object) -> None:
    """Mail a VO's administrators, except one whose own case it is. If that is nobody, mail the operators."""
    others = Member.objects.exclude(email="").exclude(pk__in=[about.pk] if about else [])
    readers = others.filter(administrations__vo=vo) or others.filter(account__is_operator=True)
    queue_mails(template, [(each.email, {"vo": vo, "member": about, **context}) for each in readers])
