"""Mail is stored with the change that causes it, so a rollback sends nothing and a crash loses nothing."""

from collections.abc import Mapping

from django.conf import settings
from django.template import Context, Engine

from vomes.mail.models import Mail


def queue_mail(to: str, template: str, context: Mapping[str, object]) -> None:
    """Queue templates/mail/TEMPLATE.txt, whose first line is the subject. No address, no mail."""
    if not to:
        return
    values = Context({**context, "site_url": settings.VOMES_URL}, autoescape=False)
    subject, _, body = (
        Engine.get_default().get_template(f"mail/{template}.txt").render(values).partition("\n")
    )
    Mail.objects.create(to=to, subject=" ".join(subject.split())[:255], body=body.strip() + "\n")
