"""A VO's groups and roles. Members get in too, and each view narrows what they see."""

from functools import cached_property
from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from vomes.api.base import READ_AND_MANAGE, ApiView, DetailView, ListView
from vomes.api.fields import (
    IdField,
    MemberBrief,
    ProseField,
    StrictBooleanField,
    StrictCharField,
    StrictSerializer,
    WithOptionalReason,
)
from vomes.api.filters import Search
from vomes.api.models import Holder
from vomes.groups import joining, structure
from vomes.groups.lookups import groups_as_seen_by, keeps_list
from vomes.groups.models import Group
from vomes.members.actors import require
from vomes.members.models import Member
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers, belongs_to


class GroupDescription(StrictSerializer):
    description = ProseField(default="", allow_blank=True)


class NewGroup(GroupDescription):
    name = StrictCharField(help_text="Such as /VO/higgs, or /VO/higgs/Role=production for a role.")


class VoGroup(NewGroup):
    id = serializers.IntegerField()
    role = serializers.CharField(help_text="The role's own name. Empty for a group.")
    is_mine = serializers.BooleanField(default=False, help_text="Whether the token's holder is in it.")
    is_asked = serializers.BooleanField(default=False, help_text="Whether they have asked to join it.")


class ChosenMember(StrictSerializer):
    member = IdField()


class MemberInGroup(StrictSerializer):
    member = MemberBrief()


class NewGroupRequest(StrictSerializer):
    text = ProseField(default="", allow_blank=True)


class WaitingGroupRequest(NewGroupRequest, MemberInGroup):
    created_at = serializers.DateTimeField()


class GroupRequestAnswer(WithOptionalReason):
    grant = StrictBooleanField(help_text="A refusal needs a reason.")


class GroupFilter(filters.FilterSet):  # type: ignore[misc]
    search = Search(["name", "description"])
    is_mine = filters.BooleanFilter()


class GroupRows(ApiView):
    open_to, scopes = {Holder.PERSON}, READ_AND_MANAGE
    queryset: QuerySet[Any] = Group.objects.none()
    serializer_class: type[StrictSerializer] = VoGroup

    def may_enter(self, vo: VO) -> bool:
        return administers(self.actor, vo) or belongs_to(self.actor, vo)

    def get_queryset(self) -> QuerySet[Any]:
        return groups_as_seen_by(self.vo, self.actor.member)


class Groups(GroupRows, ListView):
    """A VO's groups and roles, by name."""

    body_serializer, filterset_class = NewGroup, GroupFilter

    def post(self, request: Request, vo: str) -> Response:
        """Create a group or role, and any of its parents that are missing."""
        return self.created(structure.create_group(self.actor, self.vo, **self.validated_body()))


class OneGroup(GroupRows, DetailView):
    """One group or role."""

    body_serializer = GroupDescription

    def patch(self, request: Request, vo: str, id: int) -> Response:
        group = self.get_object()
        structure.describe_group(
            self.actor, group, self.validated_body().get("description", group.description)
        )
        return self.show()

    def delete(self, request: Request, vo: str, id: int) -> Response:
        """Delete it, with the groups and roles below it. Its members stay in the VO."""
        structure.delete_group(self.actor, self.get_object())
        return Response(status=204)


class InsideGroup(GroupRows):
    serializer_class: type[StrictSerializer] = MemberInGroup

    @cached_property
    def group(self) -> Group:
        return get_object_or_404(self.vo.groups, pk=self.kwargs["id"])

    def for_its_keepers(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        require(keeps_list(self.actor, self.group), "You do not manage this group.")
        return rows.select_related("member").order_by("pk")

    def member(self, pk: int) -> Member:
        require(
            keeps_list(self.actor, self.group)
            or (self.actor.member is not None and self.actor.member.pk == pk)
        )
        return get_object_or_404(self.vo.memberships, member=pk).member


class GroupMembers(InsideGroup, ListView):
    """Who is in a group, whatever their standing in the VO."""

    body_serializer = ChosenMember

    def get_queryset(self) -> QuerySet[Any]:
        return self.for_its_keepers(self.group.memberships.all())

    def post(self, request: Request, vo: str, id: int) -> Response:
        """Put a member of the VO in the group, and so in its parents."""
        return self.created(
            joining.add_member(self.actor, self.group, self.member(self.validated_body()["member"]))
        )


class OneGroupMember(InsideGroup):
    def delete(self, request: Request, vo: str, id: int, member: int) -> Response:
        """Take a member, or yourself, out of the group and of all below it."""
        joining.remove_member(self.actor, self.group, self.member(member))
        return Response(status=204)


class GroupManagers(InsideGroup, ListView):
    """Those who keep a group's list."""

    body_serializer = ChosenMember

    def get_queryset(self) -> QuerySet[Any]:
        return self.for_its_keepers(self.group.managers.all())

    def post(self, request: Request, vo: str, id: int) -> Response:
        """Name a manager."""
        return self.created(
            structure.add_manager(self.actor, self.group, self.member(self.validated_body()["member"]))
        )


class OneGroupManager(InsideGroup):
    def delete(self, request: Request, vo: str, id: int, member: int) -> Response:
        """Remove a manager, who stays in the group."""
        structure.remove_manager(self.actor, self.group, self.member(member))
        return Response(status=204)


class GroupRequests(InsideGroup, ListView):
    """The requests to join a group that wait for an answer."""

    body_serializer, serializer_class = NewGroupRequest, WaitingGroupRequest

    def get_queryset(self) -> QuerySet[Any]:
        return self.for_its_keepers(self.group.requests.in_good_standing())

    def post(self, request: Request, vo: str, id: int) -> Response:
        """Ask to join."""
        return self.created(joining.ask_to_join(self.actor, self.group, **self.validated_body()))


class OneGroupRequest(InsideGroup):
    def delete(self, request: Request, vo: str, id: int, member: int) -> Response:
        """Withdraw your own request."""
        joining.withdraw_request(self.actor, self.group, self.member(member))
        return Response(status=204)


class AnswerGroupRequest(InsideGroup):
    body_serializer = GroupRequestAnswer

    @extend_schema(responses={204: None})
    def post(self, request: Request, vo: str, id: int, member: int) -> Response:
        """Grant or refuse a member's request."""
        asked = get_object_or_404(self.for_its_keepers(self.group.requests.all()), member=member)
        joining.answer_request(self.actor, asked, **self.validated_body())
        return Response(status=204)
