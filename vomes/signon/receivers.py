"""Audit the changes that allauth makes to how people sign in, and prove logins after them."""

from allauth.mfa.models import Authenticator
from allauth.mfa.signals import authenticator_added, authenticator_removed
from allauth.socialaccount.models import SocialAccount, SocialLogin
from allauth.socialaccount.signals import social_account_added, social_account_removed
from django.dispatch import receiver

from vomes.audit.log import record
from vomes.members.accounts import is_confirmed
from vomes.members.actors import Actor
from vomes.members.models import Account, Member
from vomes.members.signals import email_confirmed
from vomes.signon.logins import prove_logins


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
    if is_confirmed(sociallogin.user.member):
        prove_logins(sociallogin.user.member, sociallogin.account)


@receiver(email_confirmed)
def prove_waiting_logins(member: Member, **_: object) -> None:
    """Prove the logins of someone who came by single sign-on, and has now confirmed their email."""
    for identity in SocialAccount.objects.filter(user__member=member):
        prove_logins(member, identity)


@receiver(social_account_removed)
def log_disconnected(socialaccount: SocialAccount, **_: object) -> None:
    _log(socialaccount.user, "sign_on.disconnected", "Disconnected an institution's sign-in")


def _log(account: Account, action: str, summary: str) -> None:
    record(Actor.of(account), action, summary, subject=account.member)
