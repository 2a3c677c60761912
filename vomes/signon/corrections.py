from allauth.socialaccount.models import SocialAccount
from django.db import transaction

from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict
from vomes.mail.outbox import queue_mail
from vomes.members.accounts import find_account, is_confirmed, register, send_confirmation
from vomes.members.actors import SYSTEM
from vomes.members.limits import may_mail
from vomes.members.models import Account
from vomes.members.texts import clean_email


@transaction.atomic
def correct_email(identity: SocialAccount, email: str) -> Account:
    """Move an identity from its unconfirmed account to one for another email. Return its account.

    If that email has an account, only its owner is told, and the identity stays where it is.
    """
    account: Account = identity.user
    lock(account)
    if is_confirmed(account.member):
        raise Conflict("This email is already confirmed.")
    taken = find_account(clean_email(email))
    if taken and taken != account:
        if may_mail(taken.email):
            queue_mail(taken.member.email, "connect_sign_on", {})
        return account
    if taken is None:
        identity.user = account = register(email, account.member.full_name, "")
        identity.save(update_fields=["user"])
        record(SYSTEM, "sign_on.email_corrected", "Corrected an unconfirmed email", subject=account.member)
    send_confirmation(account.member)
    return account
