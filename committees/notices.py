from vomes.mail.outbox import queue_mail
from vomes.members.models import Member
from vomes.organizations.models import VO


def tell_administrators(vo: VO, template: str, *, about: Member | None = None, **context: object) -> None:
    """Mail all of a VO's administrators, except one whose own case it is."""
    administrators = Member.objects.filter(administrations__vo=vo)
    for administrator in administrators.exclude(pk=about.pk) if about else administrators:
        queue_mail(administrator.email, template, {"vo": vo, "member": about, **context})
