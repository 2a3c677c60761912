"""Reputation at each level: by consumer, then issue, then VO, then across all VOs."""

from typing import NamedTuple

from django.db import models
from django.db.models import Avg, QuerySet, Sum

from reputation.scoring.utility import UtilityScore, roll_up
from reputation.utility.models import Assessment, RatedParty


class Level(models.TextChoices):
    CONSUMER = "consumer"
    ISSUE = "issue"
    VO = "vo"
    CI = "ci"
    INSTITUTION_IN_VO = "institution-in-vo"
    INSTITUTION = "institution"


class Place(NamedTuple):
    """The names of what a service score is about. Whatever it averages over is None."""

    role: str
    institution: str | None
    member: str | None
    vo: str | None
    issue: str | None
    consumer: str | None = None


_ISSUE = ("role", "subject__institution__name", "subject__name", "vo__slug", "issue")


def read(assessments: QuerySet[Assessment], level: str) -> dict[Place, UtilityScore]:
    """Average these assessments up to `level`. Only what has events takes part in an average."""
    match level:
        case Level.CONSUMER:
            return _grouped(assessments, *_ISSUE, "consumer__name")
        case Level.ISSUE:
            return _grouped(assessments, *_ISSUE)
        case Level.VO:
            return roll_up(read(assessments, Level.ISSUE), lambda place: place._replace(issue=None))
        case Level.CI:
            return roll_up(read(assessments, Level.VO), lambda place: place._replace(vo=None))
        case Level.INSTITUTION_IN_VO:
            services = assessments.filter(role=RatedParty.PROVIDER, subject__institution__isnull=False)
            return roll_up(read(services, Level.VO), lambda place: place._replace(member=None))
        case Level.INSTITUTION:
            return roll_up(read(assessments, Level.INSTITUTION_IN_VO), lambda place: place._replace(vo=None))
    raise ValueError(level)


def _grouped(assessments: QuerySet[Assessment], *columns: str) -> dict[Place, UtilityScore]:
    groups = assessments.values_list(*columns).order_by(*columns)
    rows = groups.annotate(mean=Avg("reputation"), spread=Avg("deviation"), count=Sum("events"))
    return {Place(*row[:-3]): UtilityScore(*row[-3:]) for row in rows}
