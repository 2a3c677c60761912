"""What a representative sets for themselves."""

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from committees.models import Representative
from committees.permissions import represents
from committees.policy.representatives import set_stance
from reputation.models import LocalOverride
from reputation.stored.overrides import clear_override, set_override
from vomes.api.base import READ_AND_MANAGE, ApiView, DetailView, ListView
from vomes.api.fields import MemberBrief, ProseField, StrictFloatField, StrictSerializer
from vomes.api.models import Holder
from vomes.organizations.models import VO
from vomes.organizations.vos import members_and_applicants


class OwnStance(StrictSerializer):
    """Null follows the policy. Give all three thresholds or none."""

    alpha = StrictFloatField(default=None, allow_null=True)
    unr = StrictFloatField(default=None, allow_null=True)
    ind = StrictFloatField(default=None, allow_null=True)
    rel = StrictFloatField(default=None, allow_null=True)


class NewOverride(StrictSerializer):
    value = StrictFloatField(min_value=0, max_value=1)
    reason = ProseField(default="", allow_blank=True)


class Override(NewOverride):
    subject = MemberBrief()


class ForRepresentative(ApiView):
    scopes = READ_AND_MANAGE
    open_to = {Holder.PERSON}

    def may_enter(self, vo: VO) -> bool:
        return represents(self.actor, vo)

    @property
    def representative(self) -> Representative:
        return self.vo.representatives.get(member=self.actor.member)


class Stance(ForRepresentative, DetailView):
    """Your own α and thresholds."""

    body_serializer = serializer_class = OwnStance

    def get_object(self) -> Representative:
        return self.representative

    def put(self, request: Request, vo: str) -> Response:
        set_stance(self.actor, self.representative, **self.validated_body())
        return self.show()


class OverrideRows(ForRepresentative):
    queryset = LocalOverride.objects.none()
    serializer_class = Override

    def get_queryset(self) -> QuerySet[LocalOverride]:
        return self.representative.member.overrides.select_related("subject")


class Overrides(OverrideRows, ListView):
    """The local reputations that you have set by hand."""


class OneOverride(OverrideRows):
    body_serializer = NewOverride

    def put(self, request: Request, vo: str, member: int) -> Response:
        """Set your own local reputation of one of the VO's members or applicants."""
        subject = get_object_or_404(members_and_applicants(self.vo), pk=member)
        override = set_override(self.actor, self.representative.member, subject, **self.validated_body())
        return Response(Override(override).data)

    def delete(self, request: Request, vo: str, member: int) -> Response:
        """Go by your shared jobs again."""
        override = get_object_or_404(self.get_queryset(), subject=member)
        clear_override(self.actor, override.observer, override.subject)
        return Response(status=204)
