from datetime import datetime
from typing import Any

import django_filters as filters
from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from reputation.formats import limits
from reputation.models import Interaction
from reputation.records.api.serializers import OUTCOMES, JobReport, JobReportCounts, StoredJob
from reputation.records.imports import totals
from reputation.records.reports import report_jobs
from vomes.api.base import ListView
from vomes.api.models import Holder, Scope
from vomes.members.models import Login

Jobs = QuerySet[Interaction]


class InteractionFilter(filters.FilterSet):  # type: ignore[misc]
    user = filters.CharFilter("user__name", help_text="A login, as job records spell it.")
    provider = filters.CharFilter("provider__name", help_text="A provider, as job records spell it.")
    member = filters.CharFilter(method="of_member", help_text="A member's name: their jobs under any login.")
    vo = filters.CharFilter()
    outcome = filters.ChoiceFilter(
        method="with_outcome", choices=[(name, name) for name in OUTCOMES.values()]
    )
    since = filters.IsoDateTimeFilter("finished__gte", method="by_time", help_text="Finished then or later.")
    before = filters.IsoDateTimeFilter("finished__lt", method="by_time", help_text="Finished before then.")

    def of_member(self, jobs: Jobs, field: str, name: str) -> Jobs:
        logins = Login.objects.filter(member__name=name)
        return jobs.filter(Q(user__in=logins) | Q(provider__in=logins))

    def with_outcome(self, jobs: Jobs, field: str, outcome: str) -> Jobs:
        return jobs.filter(quality=Interaction.Quality[outcome.upper()])

    def by_time(self, jobs: Jobs, lookup: str, moment: datetime) -> Jobs:
        return jobs.filter(**{lookup: moment.timestamp()})


class Interactions(ListView):
    """Finished jobs, newest first. A provider's token sees that provider's."""

    scopes = {"GET": Scope.READ, "POST": Scope.REPORT}
    # Not to a VO's token: what is reported here moves reputation in every VO.
    open_to = {Holder.PROVIDER}
    queryset = Interaction.objects.none()
    serializer_class = StoredJob
    filterset_class = InteractionFilter

    def get_queryset(self) -> Jobs:
        jobs = Interaction.objects.select_related("site", "user", "provider").order_by("-finished")
        if provider := self.token.provider:
            return jobs.filter(provider__in=provider.logins.all())
        return jobs

    @extend_schema(request=JobReport(many=True), responses={201: JobReportCounts, 200: JobReportCounts})
    def post(self, request: Request, **route: Any) -> Response:
        """Report up to 10,000 jobs: all are stored, or none. It is safe to send the same list again.

        The answer is 201 if a job was new, else 200. A provider's token reports only that provider's jobs.
        """
        items = self.body(JobReport, many=True, allow_empty=False, max_length=limits.API_BATCH_ITEMS)
        report = report_jobs(self.actor, items, provider=self.token.provider)
        return Response(totals([report]), status=201 if report.imported else 200)
