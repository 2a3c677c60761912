"""One client's records, oldest first: reported feedback, and the outcomes of the jobs they ran."""

import heapq
from collections.abc import Iterator

from django.db.models.functions import Coalesce

from reputation.models import Interaction
from reputation.scoring.evidence import HOUR
from reputation.scoring.feedback.functions import Record, Scalar
from reputation.trust.models import Feedback
from vomes.members.models import Login

Timed = tuple[float, Record]


def history_of(client: str) -> Iterator[Record]:
    """Return the records under all logins of this login's holder, except those they gave themselves.

    Records of the same moment are sorted by value, so that the order of arrival never matters.
    """
    logins = list(Login.objects.filter(member__logins__name=client).values_list("pk", flat=True))
    merged = heapq.merge(_reported(logins), _jobs(logins), key=lambda timed: (timed[0], timed[1].feedback))
    return (record for _, record in merged)


def _reported(logins: list[int]) -> Iterator[Timed]:
    rows = Feedback.objects.filter(client__in=logins).exclude(service__in=logins).order_by("time", "feedback")
    credibility = Coalesce("service__member__credibility__value", 1.0)
    columns = rows.values_list("time", "service__name", "feedback", "attributes", "path", credibility)
    for time, service, feedback, attributes, path, believed in columns.iterator():
        yield time.timestamp(), Record(service, feedback, attributes, path, "report", believed)


def _jobs(logins: list[int]) -> Iterator[Timed]:
    jobs = Interaction.objects.counting_for_user().filter(user__in=logins)
    credibility = Coalesce("provider__member__credibility__value", 1.0)
    columns = jobs.order_by("finished", "quality").values_list(
        "finished", "provider__name", "quality", "requested", "vo", credibility
    )
    for finished, provider, quality, requested, vo, believed in columns.iterator():
        attributes: dict[str, Scalar] = {"hours": requested / HOUR, "vo": vo}
        yield finished, Record(provider, quality, attributes, (provider,), "job", believed)
