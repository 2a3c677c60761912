"""The life cycle of a membership, which the address names by its member."""

from collections.abc import Mapping
from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404

from vomes.api.base import ActionView, ApiView, ListView
from vomes.api.fields import WithOptionalReason, WithReason
from vomes.api.models import Holder
from vomes.members.api.access import AboutMember
from vomes.organizations import memberships, terms, usage
from vomes.organizations.api import serializers
from vomes.organizations.models import VO, Membership
from vomes.organizations.permissions import administers


class MembershipAction(ActionView):
    lookup_field = lookup_url_kwarg = "member"
    queryset = Membership.objects.none()
    serializer_class = serializers.Membership

    def get_queryset(self) -> QuerySet[Membership]:
        return self.vo.memberships.all()


class OpenToTheMember(ApiView):
    open_to = {Holder.PERSON}

    def may_enter(self, vo: VO) -> bool:
        is_own = self.actor.member is not None and self.actor.member.pk == self.kwargs["member"]
        return is_own or administers(self.actor, vo)


class Suspend(MembershipAction):
    """Suspend a member, who leaves every export at once."""

    body_serializer, change = serializers.Sanction, memberships.suspend


class Restore(MembershipAction):
    """Lift a suspension."""

    body_serializer, change = WithOptionalReason, memberships.restore


class Remove(MembershipAction):
    """End a membership."""

    body_serializer, change = serializers.Sanction, memberships.remove


class Renew(OpenToTheMember, MembershipAction):
    """Renew for a full period from today. A suspension stays.

    A late renewal may wait for approval: then `renewal_requested_at` is set.
    """

    change = terms.renew

    def may_enter(self, vo: VO) -> bool:
        service = vo.memberships.filter(member=self.kwargs["member"], responsible=self.actor.member)
        return super().may_enter(vo) or (self.actor.member is not None and service.exists())


class RefuseRenewal(MembershipAction):
    """Refuse a late renewal. To approve one, renew the membership."""

    body_serializer, change = WithReason, terms.refuse_renewal


class SetEndDate(MembershipAction):
    """Set or lift the last day of a membership."""

    body_serializer, change = serializers.EndDate, terms.set_end_date


class SetResponsible(MembershipAction):
    """Make a membership a service account, for which another member answers."""

    body_serializer = serializers.Responsible

    def act(self, row: Membership, values: Mapping[str, Any]) -> None:
        pk = values["responsible"]
        terms.set_responsible(
            self.actor, row, pk and get_object_or_404(self.vo.memberships, member=pk).member
        )


class Leave(OpenToTheMember, MembershipAction):
    """End your own membership."""

    change = memberships.leave


class Sign(OpenToTheMember, MembershipAction):
    """Sign the VO's usage policy."""

    body_serializer = serializers.Signing

    def act(self, row: Membership, values: Mapping[str, Any]) -> None:
        usage.sign(self.actor, self.vo, row.member, **values)


class MembershipsOfMember(AboutMember, ListView):
    """One member's memberships. A token that is bound to a VO sees only the one there."""

    queryset = Membership.objects.none()
    serializer_class = serializers.Membership

    def get_queryset(self) -> QuerySet[Membership]:
        rows = self.member.memberships.select_related("vo", "member__institution")
        return rows.filter(vo=self.token.vo_id) if self.token.vo_id else rows
