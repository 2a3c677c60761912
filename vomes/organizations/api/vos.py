"""A VO, its administrators, invitations and usage policy."""

from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from vomes.api.base import READ_AND_MANAGE, ActionView, ApiView, DetailView, ListView
from vomes.api.fields import WithOptionalReason
from vomes.api.filters import Search
from vomes.api.models import Holder
from vomes.members.api.serializers import Profile
from vomes.members.models import Member
from vomes.organizations import invitations, usage, vos
from vomes.organizations.api import serializers
from vomes.organizations.models import VO, Invitation, UsagePolicy


class PublicInVo(ApiView):
    """What the VO's application page shows to anyone. Each change checks the actor itself."""

    open_to = set(Holder)

    def may_enter(self, vo: VO) -> bool:
        return True


class VoFilter(filters.FilterSet):  # type: ignore[misc]
    search = Search(["name", "description"])
    is_open = filters.BooleanFilter("closed_at", lookup_expr="isnull")


class Vos(ListView):
    """The installation's VOs. A token that is bound to one sees only that one."""

    open_to = set(Holder)
    queryset = VO.objects.none()
    body_serializer, serializer_class, filterset_class = serializers.NewVo, serializers.Vo, VoFilter

    def get_queryset(self) -> QuerySet[VO]:
        return VO.objects.filter(pk=self.token.vo_id) if self.token.vo_id else VO.objects.all()

    def post(self, request: Request) -> Response:
        """Create a VO with the default policy."""
        return self.created(vos.create_vo(self.actor, **self.validated_body()))


class OneVo(PublicInVo, DetailView):
    """A VO and its settings."""

    body_serializer, serializer_class = serializers.VoSettings, serializers.Vo

    def get_object(self) -> VO:
        return self.vo

    def patch(self, request: Request, vo: str) -> Response:
        vos.update_vo(self.actor, self.vo, **self.validated_body())
        return self.show()


class CloseVo(ActionView):
    """Close a VO for good. Its members leave every export, and its history stays."""

    body_serializer, change, serializer_class = WithOptionalReason, vos.close_vo, serializers.Vo

    def get_object(self) -> VO:
        return self.vo


class Administrators(ListView):
    """A VO's administrators."""

    queryset = Member.objects.none()
    body_serializer, serializer_class = serializers.Address, Profile

    def get_queryset(self) -> QuerySet[Member]:
        return Member.objects.filter(administrations__vo=self.vo).select_related("institution")

    def post(self, request: Request, vo: str) -> Response:
        """Name an administrator. Someone without an account is mailed a link to choose a password."""
        return self.created(vos.name_administrator(self.actor, self.vo, **self.validated_body()).member)


class OneAdministrator(ApiView):
    scopes = READ_AND_MANAGE

    @extend_schema(responses={204: None})
    def delete(self, request: Request, vo: str, member: int) -> Response:
        """Remove an administrator, unless they are the last."""
        person = get_object_or_404(self.vo.administrators, member=member).member
        vos.remove_administrator(self.actor, self.vo, person)
        return Response(status=204)


class InvitationRows(ApiView):
    queryset = Invitation.objects.none()
    serializer_class = serializers.Invitation

    def get_queryset(self) -> QuerySet[Invitation]:
        return self.vo.invitations.order_by("-pk")


class Invitations(InvitationRows, ListView):
    """A VO's invitations, newest first."""

    body_serializer = serializers.Addresses

    @extend_schema(responses={200: serializers.Invited})
    def post(self, request: Request, vo: str) -> Response:
        """Invite people by email. Members, and those already invited, are passed over."""
        return Response(
            serializers.Invited(invitations.invite(self.actor, self.vo, **self.validated_body())).data
        )


class ResendInvitation(InvitationRows, ActionView):
    """Mail an invitation again."""

    change = invitations.resend_invitation


class RevokeInvitation(InvitationRows, ActionView):
    """Take an invitation back."""

    change = invitations.revoke_invitation


class UsagePolicies(PublicInVo, ListView):
    """The versions of a VO's usage policy, newest first."""

    queryset = UsagePolicy.objects.none()
    body_serializer, serializer_class = serializers.NewUsagePolicy, serializers.UsagePolicy

    def get_queryset(self) -> QuerySet[UsagePolicy]:
        return self.vo.usage_policies.all()

    @extend_schema(responses={201: serializers.PublishedUsagePolicy})
    def post(self, request: Request, **route: Any) -> Response:
        """Publish a new version, which all members but service accounts are asked to sign."""
        policy = usage.publish_usage_policy(self.actor, self.vo, **self.validated_body())
        shown = vars(policy) | {"cannot_sign": usage.unable_to_sign(self.vo).count()}
        return Response(serializers.PublishedUsagePolicy(shown).data, status=201)
