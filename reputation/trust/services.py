"""The services that report, and how far each is believed."""

from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Coalesce

from reputation.scoring.feedback import values
from reputation.trust.models import Credibility, Revision
from vomes.audit.log import record
from vomes.members.actors import Actor, require
from vomes.members.models import Member


def services() -> QuerySet[Member]:
    """Return every provider, with its credibility as `believed`."""
    return Member.objects.filter(is_provider=True).annotate(believed=Coalesce("credibility__value", 1.0))


@transaction.atomic
def set_credibility(actor: Actor, service: Member, credibility: float) -> None:
    require(actor.is_operator)
    value = values.number(credibility, "credibility", 0, 1)
    row, _ = Credibility.objects.select_for_update().get_or_create(service=service, defaults={"value": 1})
    before, row.value = row.value, value
    row.save()
    Revision.advance()
    record(
        actor,
        "trust.credibility_set",
        "Set a service's credibility",
        subject=service,
        before={"credibility": before},
        after={"credibility": value},
    )
