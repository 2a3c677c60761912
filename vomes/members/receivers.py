"""An email that allauth or single sign-on has verified counts like one confirmed through our own link."""

from allauth.account.models import EmailAddress
from allauth.account.signals import email_confirmed, user_signed_up
from django.dispatch import receiver

from vomes.members.accounts import confirm_email, is_confirmed
from vomes.members.models import Account


@receiver(email_confirmed)
def follow_confirmation(email_address: EmailAddress, **_: object) -> None:
    if email_address.email == email_address.user.email:
        confirm_email(email_address.user)


@receiver(user_signed_up)
def follow_single_sign_on(user: Account, **_: object) -> None:
    if is_confirmed(user.member):
        confirm_email(user)
