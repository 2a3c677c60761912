"""Rate limits on our own forms, kept by the same counters as allauth's. The rates are in the settings."""

from allauth.core import ratelimit
from django.http import HttpRequest

from vomes.errors import Refusal


def limit(request: HttpRequest, action: str, key: str = "") -> None:
    """Count a POST against the sender's network address and, for this action, against `key`."""
    is_allowed = ratelimit.consume(request, action="form_by_address")
    if is_allowed and key:
        is_allowed = ratelimit.consume(request, action="form_by_key", key=f"{action}:{key.lower()}")
    if not is_allowed:
        raise Refusal("There have been too many attempts. Please try again later.")


def may_mail(email: str) -> bool:
    """Count a mail that a stranger could have asked for, so that nobody can flood an address."""
    return bool(ratelimit.consume(HttpRequest(), action="mail_by_recipient", key=email.lower()))
