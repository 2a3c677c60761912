"""allauth changes how people sign in. These put that in the audit log."""

from allauth.mfa.models import Authenticator
from allauth.mfa.signals import authenticator_added, authenticator_removed
from allauth.socialaccount.models import SocialAccount, SocialLogin
from allauth.socialaccount.signals import social_account_added, social_account_removed
from django.dispatch import receiver

from vomes.audit.log import record
from vomes.members.actors import Actor
from vomes.members.models import Account


@receiver(authenticator_added)
def log_codes_set_up(user: Account, authenticator: Authenticator, **_: object) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        _log(user, "second_factor.added", "Set up one-time codes")


@receiver(authenticator_removed)
def log_codes_turned_off(user: Account, authenticator: Authenticator, **_: object) -> None:
    if authenticator.type == Authenticator.Type.TOTP:
        _log(user, "second_factor.removed", "Turned off one-time codes")


@receiver(social_account_added)
def log_connected(sociallogin: SocialLogin, **_: object) -> None:
    _log(sociallogin.user, "sign_on.connected", "Connected an institution's sign-in")


@receiver(social_account_removed)
def log_disconnected(socialaccount: SocialAccount, **_: object) -> None:
    _log(socialaccount.user, "sign_on.disconnected", "Disconnected an institution's sign-in")


def _log(account: Account, action: str, summary: str) -> None:
    record(Actor.of(account), action, summary, subject=account.member)
