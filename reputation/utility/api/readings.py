from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from reputation.scoring.broker import allot
from reputation.utility.api.serializers import (
    BrokerAdvice,
    BrokerQuery,
    ReadingQuery,
    UtilityReading,
    VoReadingQuery,
)
from reputation.utility.broker import order_users, rank_providers
from reputation.utility.models import Assessment
from reputation.utility.readings import Level, read
from vomes.api.base import ApiView
from vomes.api.models import Scope
from vomes.errors import Refusal

LOOKUPS = {
    "role": "role",
    "member": "subject__name",
    "institution": "subject__institution__name",
    "issue": "issue",
}


class _Readings(ApiView):
    scopes = {"GET": Scope.READ}
    filter_backends = ()

    def answer(self, assessments: QuerySet[Assessment], query: dict[str, str]) -> Response:
        level = query.pop("by")
        if level == Level.CONSUMER and "member" not in query:
            raise Refusal("Name the member whose consumers you want.", field="member")
        wanted = assessments.filter(**{LOOKUPS[name]: value for name, value in query.items()})
        rows = [place._asdict() | standing._asdict() for place, standing in read(wanted, level).items()]
        return self.get_paginated_response(self.paginate_queryset(rows))


class Readings(_Readings):
    """Utility reputation and its deviation over all VOs, at any level."""

    @extend_schema(parameters=[ReadingQuery], responses=UtilityReading(many=True))
    def get(self, request: Request) -> Response:
        return self.answer(Assessment.objects.all(), self.query(ReadingQuery))


class VoReadings(_Readings):
    """Utility reputation and its deviation inside one VO."""

    @extend_schema(parameters=[VoReadingQuery], responses=UtilityReading(many=True))
    def get(self, request: Request, **route: Any) -> Response:
        return self.answer(self.vo.assessments.all(), self.query(VoReadingQuery))


class Broker(ApiView):
    """The VO's providers, best first, with the work each should get, and its users in the order to serve."""

    scopes = {"GET": Scope.READ}

    @extend_schema(parameters=[BrokerQuery], responses=BrokerAdvice)
    def get(self, request: Request, **route: Any) -> Response:
        jobs, ranking = self.query(BrokerQuery)["jobs"], rank_providers(self.vo)
        allotted = allot([each.share for each in ranking], jobs).tolist()
        providers = [each._asdict() | {"jobs": count} for each, count in zip(ranking, allotted, strict=True)]
        return Response(BrokerAdvice({"providers": providers, "users": order_users(self.vo)}).data)
