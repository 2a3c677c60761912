"""How an identity at the provider becomes an account here. Only an email that it verified is believed."""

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


class SignOnAdapter(DefaultSocialAccountAdapter):  # type: ignore[misc]
    def is_open_for_signup(self, request: HttpRequest, sociallogin: SocialLogin) -> bool:
        return True

    def pre_social_login(self, request: HttpRequest, sociallogin: SocialLogin) -> None:
        """A verified email confirms an account that was still waiting for its link to be followed."""
        account = sociallogin.user
        if not sociallogin.is_existing or is_confirmed(account.member):
            return
        if not _vouches_for(sociallogin, account.email):
            return
        if sociallogin.account.pk:
            confirm_email(account)
        else:
            take_possession(account, None)

    @transaction.atomic
    def save_user(
        self, request: HttpRequest, sociallogin: SocialLogin, form: BaseSignupForm | None = None
    ) -> Account:
        """`form` holds an email that was typed, because the provider gave none."""
        email = form.cleaned_data["email"] if form else sociallogin.user.email
        account = register(email, _full_name(sociallogin) or email.partition("@")[0], "")
        # allauth has checked that the email was free, but its owner may have come in the meantime.
        lock(account)
        if is_confirmed(account.member):
            raise Conflict("This email has just been given an account. Sign in again.")
        if _vouches_for(sociallogin, email):
            take_possession(account, None)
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
