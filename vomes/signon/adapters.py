"""How an identity at the provider becomes an account here. Only an email that it verified is believed."""

import logging
from typing import Any

from allauth.account.forms import BaseSignupForm
from allauth.mfa.adapter import DefaultMFAAdapter
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialLogin
from django.db import transaction
from django.http import HttpRequest

from vomes.db.locking import lock
from vomes.errors import Conflict
from vomes.members.accounts import confirm_email, is_confirmed, register
from vomes.members.confirmation import take_possession
from vomes.members.models import NAME_LENGTH, Account, Infrastructure
from vomes.members.texts import is_one_line
from vomes.signon.identities import identity_key
from vomes.signon.logins import prove_logins

logger = logging.getLogger(__name__)


class SignOnAdapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def is_open_for_signup(self, request: HttpRequest, sociallogin: SocialLogin) -> bool:
        return True

    def populate_user(self, request: HttpRequest, sociallogin: SocialLogin, data: dict[str, Any]) -> Account:
        """Put the issuer into the identity's key. This is the only hook before allauth looks it up."""
        identity = sociallogin.account
        identity.uid = identity_key(identity.extra_data, identity.uid)
        account: Account = super().populate_user(request, sociallogin, data)
        return account

    @transaction.atomic
    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        """Confirm an account whose email the provider has verified, and prove its logins."""
        account = sociallogin.user
        if not sociallogin.is_existing or sociallogin.state.get("process") == "connect":
            return
        if not is_confirmed(account.member):
            if not _vouches_for(sociallogin, account.email):
                return
            if sociallogin.account.pk:
                confirm_email(account)
            else:
                take_possession(account, None)
        prove_logins(account.member, sociallogin.account)

    def on_authentication_error(
        self,
        request: HttpRequest,
        provider: object,
        error: str | None = None,
        exception: Exception | None = None,
        extra_context: dict[str, Any] | None = None,
    ) -> None:
        answer = " ".join(request.GET.get(name, "") for name in ("error", "error_description")).strip()
        cause = str(exception or answer or "the attempt has expired, or began in another browser")
        logger.warning("Single sign-on failed: %r", cause[:500])

    @transaction.atomic
    def save_user(
        self, request: HttpRequest, sociallogin: SocialLogin, form: BaseSignupForm | None = None
    ) -> Account:
        """Make the account. `form` holds an email that was typed, because the provider gave none."""
        email = form.cleaned_data["email"] if form else sociallogin.user.email
        account = register(email, _full_name(sociallogin) or email.partition("@")[0], "")
        # allauth has checked that the email was free, but its owner may have come in the meantime.
        lock(account)
        if is_confirmed(account.member):
            raise Conflict("This email has just been given an account. Sign in again.")
        if _vouches_for(sociallogin, email):
            take_possession(account, None)
            prove_logins(account.member, sociallogin.account)
        sociallogin.user = account
        sociallogin.save(request, connect=True)
        return account


class CodesAdapter(DefaultMFAAdapter):  # type: ignore[misc]
    def get_totp_issuer(self) -> str:
        return Infrastructure.current().name


def _vouches_for(sociallogin: SocialLogin, email: str) -> bool:
    return any(each.verified and each.email.lower() == email.lower() for each in sociallogin.email_addresses)


def _full_name(sociallogin: SocialLogin) -> str:
    claims = sociallogin.account.get_provider_account().get_user_data()
    name = claims.get("name") or f"{claims.get('given_name') or ''} {claims.get('family_name') or ''}"
    name = " ".join(str(name).split())[:NAME_LENGTH]
    return name if is_one_line(name) else ""
