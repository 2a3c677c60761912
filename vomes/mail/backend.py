from collections.abc import Sequence

from django.core.mail import EmailMessage
from django.core.mail.backends.base import BaseEmailBackend

from vomes.mail.outbox import queue_text


class OutboxBackend(BaseEmailBackend):
    """Puts what a library sends through Django in the outbox."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        for message in email_messages:
            for recipient in message.recipients():
                queue_text(recipient, str(message.subject), str(message.body))
        return len(email_messages)
