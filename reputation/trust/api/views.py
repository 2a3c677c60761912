from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from django_filters import CharFilter, FilterSet
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from reputation.trust.activity import activity_since
from reputation.trust.api import serializers
from reputation.trust.functions import all_definitions, delete_function, find_function, save_function
from reputation.trust.history import history_of
from reputation.trust.models import Feedback, SavedFunction
from reputation.trust.reports import MOST_REPORTS, NewFeedback, report_feedback, withdraw_feedback
from reputation.trust.services import services, set_credibility
from vomes.api.base import ApiView, ListView
from vomes.api.models import Holder, Scope
from vomes.members.models import Member


class FeedbackFilter(FilterSet):  # type: ignore[misc]
    client = CharFilter("client__name")
    service = CharFilter("service__name")


class FeedbackList(ListView):
    """Reported feedback, newest first. A provider's token lists and reports only that provider's."""

    scopes = {"GET": Scope.READ, "POST": Scope.REPORT}
    open_to = {Holder.PROVIDER}
    queryset = Feedback.objects.none()
    serializer_class = serializers.StoredFeedback
    filterset_class = FeedbackFilter

    def get_queryset(self) -> QuerySet[Feedback]:
        rows = Feedback.objects.select_related("client", "service").order_by("-id")
        return rows.filter(service__member=self.token.provider) if self.token.provider else rows

    @extend_schema(
        request=serializers.FeedbackReport(many=True), responses={201: serializers.FeedbackReceipt}
    )
    def post(self, request: Request) -> Response:
        """Report a list of dealings. All of it is stored, or none."""
        items = self.body(serializers.FeedbackReport, many=True, max_length=MOST_REPORTS)
        stored = report_feedback(
            self.actor, [NewFeedback(**item) for item in items], only_for=self.token.provider
        )
        return Response({"stored": stored, "duplicates": len(items) - stored}, status=201)


class Withdrawal(ApiView):
    """Take a mistaken or malicious report out of every score."""

    scopes = {"POST": Scope.MANAGE}

    @extend_schema(request=serializers.FeedbackWithdrawal, responses={204: None})
    def post(self, request: Request, id: int) -> Response:
        feedback = get_object_or_404(Feedback, pk=id)
        withdraw_feedback(self.actor, feedback, self.body(serializers.FeedbackWithdrawal)["reason"])
        return Response(status=204)


class Evaluation(ApiView):
    """Score a client by the caller's function, and grant or deny by its threshold. Changes nothing."""

    scopes = {"POST": Scope.READ}
    open_to = {Holder.PROVIDER}

    @extend_schema(request=serializers.TrustQuestion, responses=serializers.TrustAnswer)
    def post(self, request: Request) -> Response:
        asked = self.body(serializers.TrustQuestion)
        function = find_function(asked["function"], asked.get("options"))
        return Response(function.assess(history_of(asked["client"]), asked["threshold"])._asdict())


class RecentActivity(ApiView):
    """A Bloom histogram of each client's new records, for caches."""

    scopes = {"GET": Scope.READ}
    open_to = {Holder.PROVIDER}

    @extend_schema(parameters=[serializers.ActivityQuery], responses=serializers.TrustActivity)
    def get(self, request: Request) -> Response:
        activity = activity_since(self.query(serializers.ActivityQuery).get("since"))
        return Response(serializers.TrustActivity(activity).data)


class FunctionList(ListView):
    """The built-in scoring functions, then the saved ones."""

    scopes = {"GET": Scope.READ, "POST": Scope.REPORT}
    open_to = {Holder.PROVIDER}
    queryset = SavedFunction.objects.none()
    serializer_class = serializers.TrustFunction

    def get(self, request: Request, **route: object) -> Response:
        functions = [{"name": name, "definition": each} for name, each in all_definitions().items()]
        return self.get_paginated_response(self.paginate_queryset(functions))

    @extend_schema(responses={201: serializers.TrustFunction})
    def post(self, request: Request) -> Response:
        """Save a function under a name that any service can then use."""
        saved = save_function(self.actor, **self.body(serializers.TrustFunction))
        return Response(serializers.TrustFunction(saved).data, status=201)


class FunctionDetail(ApiView):
    """Delete a saved function. Services that still name it are refused."""

    scopes = {"DELETE": Scope.MANAGE}

    @extend_schema(responses={204: None})
    def delete(self, request: Request, name: str) -> Response:
        delete_function(self.actor, get_object_or_404(SavedFunction, name=name))
        return Response(status=204)


class ServiceList(ListView):
    """Every service, with the credibility by which PeerTrust multiplies its feedback."""

    queryset = Member.objects.none()
    serializer_class = serializers.TrustService

    def get_queryset(self) -> QuerySet[Member]:
        return services().order_by("name")


class ServiceDetail(ApiView):
    """Set a service's credibility."""

    scopes = {"PUT": Scope.MANAGE}
    serializer_class = serializers.TrustService

    def put(self, request: Request, id: int) -> Response:
        service = get_object_or_404(services(), pk=id)
        set_credibility(self.actor, service, self.body(serializers.TrustService)["believed"])
        return Response(serializers.TrustService(services().get(pk=id)).data)
