from typing import Any

from django.db.models import Q, QuerySet
from django_filters import CharFilter, FilterSet
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from reputation.utility.api.serializers import UtilityEventIn, UtilityEventOut, UtilityEventsStored
from reputation.utility.events import MOST_REPORTS, EventReport, report_events
from reputation.utility.models import Event, RatedParty
from vomes.api.base import ListView
from vomes.api.models import Holder, Scope


class EventFilter(FilterSet):  # type: ignore[misc]
    member = CharFilter("subject__member__name")

    class Meta:
        model = Event
        fields = ["role", "issue"]


class Events(ListView):
    """What monitors have seen, newest first. A provider's token reaches only the events at that provider."""

    scopes = {"GET": Scope.READ, "POST": Scope.REPORT}
    open_to = {Holder.PROVIDER}
    queryset = Event.objects.none()
    serializer_class = UtilityEventOut
    filterset_class = EventFilter

    def get_queryset(self) -> QuerySet[Event]:
        events = self.vo.utility_events.select_related("subject__member", "consumer__member")
        if site := self.token.provider:
            events = events.filter(
                Q(role=RatedParty.PROVIDER, subject__member=site)
                | Q(role=RatedParty.USER, consumer__member=site)
            )
        return events.order_by("-time")

    @extend_schema(request=UtilityEventIn(many=True), responses={201: UtilityEventsStored})
    def post(self, request: Request, **route: Any) -> Response:
        """Report up to 1,000 events. All are stored or none, and a batch sent again counts once."""
        reports = [
            EventReport(**item) for item in self.body(UtilityEventIn, many=True, max_length=MOST_REPORTS)
        ]
        stored = report_events(self.actor, self.vo, reports, only_at=self.token.provider)
        return Response({"stored": stored, "duplicates": len(reports) - stored}, status=201)
