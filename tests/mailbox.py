"""Reading the outbox as its recipient would."""

import re

from django.conf import settings

from vomes.mail.models import Mail


def mails_to(email):
    return list(Mail.objects.filter(to__iexact=email).order_by("pk"))


def link_mailed_to(email):
    """The path of the first link in the latest mail."""
    return re.search(rf"{re.escape(settings.VOMES_URL)}(/\S*)", mails_to(email)[-1].body)[1]
