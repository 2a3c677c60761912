from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from reputation.utility import terms
from reputation.utility.api.serializers import ActionRuleIn, ActionRuleOut, MonitoringSettings, SLAIn, SLAOut
from reputation.utility.models import SLA, ActionRule, Monitoring
from vomes.api.base import READ_AND_MANAGE, ApiView, ListView


class MonitoringView(ApiView):
    """How the VO weighs events."""

    scopes = READ_AND_MANAGE
    serializer_class = MonitoringSettings

    def get(self, request: Request, **route: Any) -> Response:
        return Response(MonitoringSettings(Monitoring.of(self.vo)).data)

    def put(self, request: Request, **route: Any) -> Response:
        monitoring = terms.set_monitoring(self.actor, self.vo, **self.body(MonitoringSettings))
        return Response(MonitoringSettings(monitoring).data)


class SLAs(ListView):
    """What the VO's providers have promised. Posting the same provider, user and issue changes the level."""

    queryset = SLA.objects.none()
    serializer_class = SLAOut

    def get_queryset(self) -> QuerySet[SLA]:
        return self.vo.slas.select_related("provider", "user")

    @extend_schema(request=SLAIn, responses={200: SLAOut})
    def post(self, request: Request, **route: Any) -> Response:
        return Response(SLAOut(terms.set_sla(self.actor, self.vo, **self.body(SLAIn))).data)


class OneSLA(ApiView):
    scopes = READ_AND_MANAGE

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int, **route: Any) -> Response:
        """Remove an SLA. Its events still count."""
        terms.remove_sla(self.actor, get_object_or_404(self.vo.slas, pk=id))
        return Response(status=204)


class Rules(ListView):
    """Permitted actions and penalties. Posting the same action, provider and user changes the penalty."""

    queryset = ActionRule.objects.none()
    serializer_class = ActionRuleOut

    def get_queryset(self) -> QuerySet[ActionRule]:
        return self.vo.action_rules.select_related("provider", "user")

    @extend_schema(request=ActionRuleIn, responses={200: ActionRuleOut})
    def post(self, request: Request, **route: Any) -> Response:
        return Response(ActionRuleOut(terms.set_rule(self.actor, self.vo, **self.body(ActionRuleIn))).data)


class OneRule(ApiView):
    scopes = READ_AND_MANAGE

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int, **route: Any) -> Response:
        """Remove a rule. Actions already reported keep their utility."""
        terms.remove_rule(self.actor, get_object_or_404(self.vo.action_rules, pk=id))
        return Response(status=204)
