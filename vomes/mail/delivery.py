"""Sending the outbox over SMTP."""

import logging
import re
import smtplib
from contextlib import suppress
from datetime import timedelta
from email.utils import format_datetime
from urllib.parse import urlsplit

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends.smtp import EmailBackend
from django.db.models import F
from django.utils import timezone

from vomes.mail.models import Mail
from vomes.operations.background import task
from vomes.operations.leases import backoff

# With the pause between attempts doubling up to an hour, this comes to about three days.
MOST_ATTEMPTS = 80
# Longer than a server can drag out one mail. If the worker dies, the mail is free again after this.
CLAIM = timedelta(minutes=3)
# Refusals of one address or message. Others, such as 530 and 554, may be about our settings.
ABOUT_THE_MAIL = (501, 550, 551, 552, 553)
# RFC 3463's class for security and policy, and the words of servers that do not use it.
ABOUT_THE_SENDER = re.compile(r"\b5\.7\.\d|relay|authenticat|sender", re.IGNORECASE)

logger = logging.getLogger(__name__)


@task("deliver_mail")
def deliver_mail() -> None:
    """Send all that is due over one connection, and stop as soon as the server fails."""
    if not settings.VOMES_SMTP:
        return
    server = EmailBackend(**settings.VOMES_SMTP)
    try:
        while (mail := _claim_next()) and _attempt(server, mail):
            pass
    finally:
        with suppress(OSError):
            server.close()


def _claim_next() -> Mail | None:
    now = timezone.now()
    free = Mail.objects.filter(state=Mail.State.WAITING, due_at__lte=now).exclude(claimed_until__gt=now)
    while mail := free.order_by("due_at", "pk").first():
        # Of two workers that saw the same mail, only one still finds it free.
        if free.filter(pk=mail.pk).update(claimed_until=now + CLAIM, attempts=F("attempts") + 1):
            mail.attempts += 1
            return mail
    return None


def _attempt(server: EmailBackend, mail: Mail) -> bool:
    """Try to send one mail. Return False if the server is in no state to take the next mail."""
    try:
        server.open()
        server.send_messages([_message(mail)])
    except smtplib.SMTPRecipientsRefused as refusal:
        _note_answer(mail, *next(iter(refusal.recipients.values())))
    except smtplib.SMTPDataError as refusal:
        _note_answer(mail, refusal.smtp_code, refusal.smtp_error)
    except OSError as error:
        _note_failure(mail, str(error) or type(error).__name__, server_failed=True)
        return False
    except ValueError as error:
        _note_failure(mail, str(error), is_final=True)
    else:
        _release(mail, state=Mail.State.SENT, sent_at=timezone.now(), error="", server_failed=False)
        # The server is back, so those that were waiting for it need wait no longer.
        held_up = Mail.objects.filter(state=Mail.State.WAITING, server_failed=True)
        held_up.update(due_at=timezone.now(), server_failed=False)
    return True


def _message(mail: Mail) -> EmailMessage:
    headers = {
        "Message-ID": f"<{mail.message_id}@{urlsplit(settings.VOMES_URL).hostname}>",
        "Date": format_datetime(mail.created_at),
        "Auto-Submitted": "auto-generated",
    }
    return EmailMessage(mail.subject, mail.body, to=[mail.to], headers=headers)


def _note_answer(mail: Mail, code: int, text: bytes | str) -> None:
    answer = text.decode(errors="replace") if isinstance(text, bytes) else text
    error = f"{code} {answer}"
    # An answer that could be about us counts against this mail only if others have gone out since.
    others_went = mail.error.startswith(str(code)) and not mail.server_failed
    if code >= 500 and not others_went and (code not in ABOUT_THE_MAIL or ABOUT_THE_SENDER.search(answer)):
        _note_failure(mail, error, server_failed=True)
    else:
        _note_failure(mail, error, is_final=code >= 500)


def _note_failure(mail: Mail, error: str, *, is_final: bool = False, server_failed: bool = False) -> None:
    is_final = is_final or mail.attempts >= MOST_ATTEMPTS
    logger.warning("Mail %d was not sent, and will %sbe tried again: %r", mail.pk, "not " * is_final, error)
    if is_final:
        _release(mail, state=Mail.State.FAILED, error=error, server_failed=False)
        return
    pause = backoff(mail.attempts)
    _release(mail, due_at=timezone.now() + pause, error=error, server_failed=server_failed)
    deliver_mail.enqueue_in(pause.total_seconds())


def _release(mail: Mail, **values: object) -> None:
    """End the claim. Unlike `save`, an update does not bring back a mail that an erasure has deleted."""
    Mail.objects.filter(pk=mail.pk).update(claimed_until=None, **values)
