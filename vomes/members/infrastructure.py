"""What the operator decides for the whole installation: settings, vetted providers and other operators."""

import math

from django.db import transaction
from django.forms import model_to_dict

from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.mail.outbox import queue_mail
from vomes.members.accounts import is_confirmed
from vomes.members.actors import Actor, require
from vomes.members.models import Account, Infrastructure, Member
from vomes.members.texts import clean_line

CI_NAME_LENGTH = 100
MOST_START_WEIGHT = 1e9


@transaction.atomic
def update_infrastructure(
    actor: Actor,
    *,
    name: str,
    beta: float,
    start_value: float,
    start_weight: float,
    requires_second_factor: bool,
) -> None:
    require(actor.is_operator, "Only the operator changes the installation's settings.")
    _check_scoring(beta, start_value, start_weight)
    infrastructure = locked_infrastructure()
    before = model_to_dict(infrastructure, exclude=["id"])
    after = {
        "name": clean_line(name, "A name", "name", most=CI_NAME_LENGTH),
        "beta": beta,
        "start_value": start_value,
        "start_weight": start_weight,
        "requires_second_factor": requires_second_factor,
    }
    if after != before:
        Infrastructure(pk=1, **after).save()
        record(
            actor, "infrastructure.changed", "Changed the installation's settings", before=before, after=after
        )


@transaction.atomic
def set_vetted(actor: Actor, member: Member, is_vetted: bool) -> None:
    """Say whether a provider's job records can be believed."""
    require(actor.is_operator, "Only the operator vets providers.")
    lock(member)
    if is_vetted and not member.is_provider:
        raise Refusal(f"{member} is not a resource provider.")
    if member.is_vetted == is_vetted:
        raise Conflict(f"{member} is {'already' if is_vetted else 'not'} vetted.")
    member.is_vetted = is_vetted
    member.save(update_fields=["is_vetted"])
    if is_vetted:
        record(actor, "provider.vetted", "Vetted a provider", subject=member)
    else:
        record(actor, "provider.unvetted", "Withdrew the vetting of a provider", subject=member)


@transaction.atomic
def set_trusted(actor: Actor, member: Member, is_trusted: bool) -> None:
    """Say whether the guarded method starts from a member's word about those they work with."""
    require(actor.is_operator, "Only the operator says who is trusted.")
    lock(member)
    if member.is_trusted == is_trusted:
        raise Conflict(f"{member} is {'already' if is_trusted else 'not'} a trusted witness.")
    member.is_trusted = is_trusted
    member.save(update_fields=["is_trusted"])
    if is_trusted:
        record(actor, "member.trusted", "Trusted a member as a witness", subject=member)
    else:
        record(actor, "member.untrusted", "Withdrew trust from a witness", subject=member)


@transaction.atomic
def set_operator(actor: Actor, member: Member, is_operator: bool) -> None:
    require(actor.is_operator, "Only an operator names operators.")
    if not is_confirmed(member):
        raise Refusal(f"{member} has no confirmed account.")
    if not is_operator:
        require_other_operator(member)
    if not Account.objects.filter(member=member, is_operator=not is_operator).update(is_operator=is_operator):
        raise Conflict(f"{member} is {'already' if is_operator else 'not'} an operator.")
    if is_operator:
        record(actor, "operator.added", "Added an operator", subject=member)
    else:
        record(actor, "operator.removed", "Removed an operator", subject=member)
    queue_mail(member.email, "operator_changed", {"is_operator": is_operator})


def require_other_operator(member: Member) -> None:
    locked_infrastructure()
    if list(Account.objects.filter(is_operator=True).values_list("member", flat=True)) == [member.pk]:
        raise Refusal(f"{member} is the last operator. Another has to be named first.")


def locked_infrastructure() -> Infrastructure:
    """Lock and return the settings. Also held while operators change, so that the last two cannot both go."""
    infrastructure = Infrastructure.objects.get_or_create(pk=1)[0]
    lock(infrastructure)
    return infrastructure


def _check_scoring(beta: float, start_value: float, start_weight: float) -> None:
    # Written so that NaN fails each comparison.
    if not 0 < beta <= 1:
        raise Refusal("β must be above 0 and at most 1.", field="beta")
    if not 0 < start_weight <= MOST_START_WEIGHT:
        raise Refusal(
            f"The starting weight must be above 0 and at most {MOST_START_WEIGHT:,.0f}.", field="start_weight"
        )
    if not 0 <= start_value <= start_weight:
        raise Refusal("The starting value must be between 0 and the starting weight.", field="start_value")


def newcomer_reputation(infrastructure: Infrastructure) -> float:
    return math.sqrt(infrastructure.start_value / infrastructure.start_weight)
