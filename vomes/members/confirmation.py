"""The links in our mail, and what following one proves."""

from collections.abc import Sequence
from datetime import timedelta

from allauth.account.models import EmailAddress
from allauth.mfa.models import Authenticator
from allauth.socialaccount.models import SocialAccount
from django.core import signing
from django.db import transaction

from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.mail.outbox import queue_mail
from vomes.members.accounts import (
    CONFIRMATION_SALT,
    account_for,
    confirm_email,
    find_account,
    is_confirmed,
    send_confirmation,
)
from vomes.members.actors import Actor, require
from vomes.members.limits import may_mail
from vomes.members.lookups import listed_members
from vomes.members.models import Account, Member
from vomes.members.proofs import members_proved_by
from vomes.members.texts import clean_email

LINK_LIFE = timedelta(days=7)
NEW_EMAIL_SALT = "vomes.members.new-email"


def read_confirmation(key: str) -> tuple[Account, str]:
    """Return the account that a link confirms, and where it leads afterwards."""
    return _read(key, CONFIRMATION_SALT)


@transaction.atomic
def resend_confirmation(email: str) -> None:
    """Mail a link if the email is known, without saying whether it is. A member gets an account."""
    in_a_vo = members_proved_by(email).filter(memberships__isnull=False)
    if find_account(email) or listed_members(email).exists() or in_a_vo.exists():
        send_confirmation(account_for(email).member)


@transaction.atomic
def take_possession(account: Account, password: str | None, accepted: Sequence[Member] | None = None) -> None:
    """Confirm an account, and shut every way into it that was opened by whoever first typed the email."""
    SocialAccount.objects.filter(user=account).delete()
    Authenticator.objects.filter(user=account).delete()
    account.set_password(password)
    account.save(update_fields=["password"])
    confirm_email(account, accepted)


@transaction.atomic
def accept_confirmation(
    account: Account, password: str | None, accepted: Sequence[Member] | None = None
) -> None:
    """Confirm an account by its link. Someone who came by single sign-on in this browser has no password."""
    lock(account)
    if is_confirmed(account.member):
        raise Conflict("This email is already confirmed.")
    if password is None:
        confirm_email(account, accepted)
    else:
        take_possession(account, password, accepted)


def request_new_email(actor: Actor, account: Account, email: str) -> None:
    require(actor.is_member(account.member))
    email = clean_email(email)
    if email.lower() == account.email:
        raise Refusal("That is already your email.", field="email")
    if may_mail(email):
        key = signing.dumps([account.pk, account.email, email], salt=NEW_EMAIL_SALT)
        queue_mail(email, "confirm_new_email", {"key": key})


def read_new_email(actor: Actor, key: str) -> tuple[Account, str]:
    account, email = _read(key, NEW_EMAIL_SALT)
    # Else a stranger who clicks would give their address, and any history listed under it, to the asker.
    require(actor.is_member(account.member), "This link was made for another account.")
    return account, email


@transaction.atomic
def change_email(actor: Actor, key: str) -> None:
    account, email = read_new_email(actor, key)
    if find_account(email):
        raise Refusal(f"{email} has an account of its own. Ask the operator to merge the two.")
    member = account.member
    before, after = {"email": member.email}, {"email": email}
    queue_mail(member.email, "email_changed", after)
    EmailAddress.objects.filter(user=account).delete()
    Account.objects.filter(pk=account.pk).update(email=email.lower())
    Member.objects.filter(pk=member.pk).update(email=email)
    record(actor, "account.email_changed", "Changed their email", subject=member, before=before, after=after)
    confirm_email(account)


def _read(key: str, salt: str) -> tuple[Account, str]:
    try:
        account_id, email, value = signing.loads(key, salt=salt, max_age=LINK_LIFE)
        if account_id is None and (find_account(email) or listed_members(email).exists()):
            return account_for(email), value
        return Account.objects.select_related("member").get(pk=account_id, email=email), value
    except (signing.BadSignature, Account.DoesNotExist):
        raise Refusal("This link has expired or is incomplete.") from None
