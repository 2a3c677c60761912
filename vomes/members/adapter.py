"""How allauth behaves here: no open sign-up, our confirmation link, and all mail through the outbox."""

from typing import Any
from urllib.parse import urlsplit

from allauth.account.adapter import DefaultAccountAdapter
from allauth.account.models import EmailConfirmationHMAC
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.http import HttpRequest, HttpResponseBase
from django.utils.http import url_has_allowed_host_and_scheme

from vomes.mail.outbox import queue_mail
from vomes.members.accounts import find_account, is_confirmed, send_confirmation
from vomes.members.models import Account

# The session key of an account that has signed in as far as it can without a confirmed email.
AWAITING_CONFIRMATION = "awaiting_confirmation"
UNNEEDED_MESSAGES = ("logged_in.txt", "email_confirmation_sent.txt")
OUR_MAIL = {
    # There is no sign-up page, so only single sign-on can meet an email that is taken.
    "account/email/account_already_exists": "connect_sign_on",
    "account/email/password_reset_key": "password_reset",
    "account/email/login_code": "confirmation_code",
}


def display_name(account: Account) -> str:
    return account.email


class AccountAdapter(DefaultAccountAdapter):  # type: ignore[misc]
    error_messages = DefaultAccountAdapter.error_messages | {
        "email_password_mismatch": (
            "That email and password do not match. If you have yet to confirm your email, "
            "that step comes first: follow the link that we mailed you."
        )
    }

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def get_client_ip(self, request: HttpRequest) -> str:
        """Return the visitor's address, also when they have passed fewer proxies than VOMES_PROXY_COUNT."""
        try:
            return str(super().get_client_ip(request))
        except ImproperlyConfigured:
            return request.headers["X-Forwarded-For"].rpartition(",")[2].strip()

    def is_safe_url(self, url: str) -> bool:
        return url_has_allowed_host_and_scheme(url, self.request.get_host())

    def send_mail(self, template_prefix: str, email: str, context: dict[str, Any]) -> None:
        if template_prefix in OUR_MAIL:
            queue_mail(email, OUR_MAIL[template_prefix], context)
        else:
            event = template_prefix.rpartition("/")[2]
            queue_mail(email, "account_notice", {"event": event})

    def get_reset_password_from_key_url(self, key: str) -> str:
        # The request's Host header is the sender's to choose; the link must not follow it.
        return f"{settings.VOMES_URL}{urlsplit(super().get_reset_password_from_key_url(key)).path}"

    def send_confirmation_mail(
        self, request: HttpRequest, emailconfirmation: EmailConfirmationHMAC, signup: bool
    ) -> None:
        send_confirmation(emailconfirmation.email_address.user.member)

    def respond_email_verification_sent(self, request: HttpRequest, user: Account | None) -> HttpResponseBase:
        request.session[AWAITING_CONFIRMATION] = user.pk if user else None
        response: HttpResponseBase = super().respond_email_verification_sent(request, user)
        return response

    def authentication_failed(self, request: HttpRequest, **credentials: str) -> None:
        """Mail an unconfirmed account its link, since the page must not say that the account exists."""
        account = find_account(credentials.get("email", ""))
        if account and not is_confirmed(account.member):
            send_confirmation(account.member)

    def add_message(
        self,
        request: HttpRequest,
        level: int,
        message_template: str | None = None,
        *args: Any,
        **options: Any,
    ) -> None:
        if not (message_template or "").endswith(UNNEEDED_MESSAGES):
            super().add_message(request, level, message_template, *args, **options)
