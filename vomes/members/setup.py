"""The first operator of an empty installation."""

from django.conf import settings
from django.db import transaction
from django.urls import reverse
from django.utils.crypto import constant_time_compare, salted_hmac

from vomes.audit.log import record
from vomes.errors import Conflict
from vomes.members.accounts import register
from vomes.members.actors import Actor
from vomes.members.confirmation import take_possession
from vomes.members.infrastructure import locked_infrastructure
from vomes.members.models import Account


def first_operator_link() -> str | None:
    """Return the link that creates the first operator, or None once there is one."""
    if _has_operator():
        return None
    return f"{settings.VOMES_URL}{reverse('members:setup', args=[_key()])}"


def first_operator_notice() -> str:
    """Return a line that gives that link, or an empty string once there is an operator."""
    link = first_operator_link()
    return f"Create the first operator with this link, which works once: {link}\n" if link else ""


def opens_setup(key: str) -> bool:
    return constant_time_compare(key, _key()) and not _has_operator()


@transaction.atomic
def create_first_operator(email: str, full_name: str, password: str) -> Account:
    locked_infrastructure()
    if _has_operator():
        raise Conflict("This installation already has an operator.")
    account = register(email, full_name, "")
    account.is_operator = True
    account.save(update_fields=["is_operator"])
    take_possession(account, password)
    record(Actor.of(account), "operator.added", "Became the first operator", subject=account.member)
    return account


def _has_operator() -> bool:
    return Account.objects.filter(is_operator=True).exists()


def _key() -> str:
    return salted_hmac("vomes.members.setup", "first operator", algorithm="sha256").hexdigest()[:32]
