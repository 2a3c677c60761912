from collections.abc import Mapping
from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from vomes.api.base import READ_AND_MANAGE, ActionView, ApiView, DetailView, ListView
from vomes.api.fields import WithReason
from vomes.api.filters import ByKey, Search
from vomes.api.models import Holder
from vomes.errors import Refusal
from vomes.exports.entitlements import entitlements_of
from vomes.members import claims, infrastructure, linking
from vomes.members.api import serializers
from vomes.members.api.access import AboutMember, member_with_id, visible_members
from vomes.members.models import Infrastructure, LoginClaim, Member


class MemberFilter(filters.FilterSet):  # type: ignore[misc]
    search = Search(["name", "full_name", "email", "institution__name"])
    login = filters.CharFilter("logins__name", help_text="A name as job records spell it.")
    is_provider = filters.BooleanFilter()
    is_vetted = filters.BooleanFilter()


class MemberRows(ApiView):
    queryset = Member.objects.none()
    serializer_class = serializers.MemberDetail
    open_to = set(Holder)

    def get_queryset(self) -> QuerySet[Member]:
        members = visible_members(self.token).select_related("institution")
        return members.prefetch_related("logins__confirmed_in")

    def get_serializer(self, *shown: Any, **options: Any) -> Any:
        members = shown[0] if shown and options.get("many") else shown
        entitlements = entitlements_of([member.pk for member in members], self.token.vo_id) if shown else {}
        options["context"] = {"entitlements": entitlements}
        return serializers.MemberDetail(*shown, **options)


class Members(MemberRows, ListView):
    """The members that the token may see: all, those of its VO, or only its holder."""

    filterset_class = MemberFilter


class OneMember(MemberRows, DetailView):
    """One member."""


class Me(MemberRows, DetailView):
    """The person or provider for whom the token speaks."""

    def get_object(self) -> Member:
        holder = self.token.provider or self.actor.member
        if holder is None:
            raise Http404("This token speaks for no member.")
        return holder


class Vet(MemberRows, ActionView):
    """Say whether a provider's job records can be believed."""

    body_serializer, change = serializers.Vetting, infrastructure.set_vetted


class Trust(MemberRows, ActionView):
    """Say whether the guarded method starts from a member's word."""

    body_serializer, change = serializers.Trusting, infrastructure.set_trusted


class LinkLogin(MemberRows, ActionView):
    """Give a member a login, and with it that login's jobs."""

    body_serializer, change = serializers.LoginName, linking.link_login


class UnlinkLogin(MemberRows, ActionView):
    """Make a login a member of its own again."""

    body_serializer = serializers.LoginName

    def act(self, row: Member, values: Mapping[str, Any]) -> None:
        login = row.logins.filter(name=values["name"]).first()
        if login is None:
            raise Refusal(f"{row} has no such login.", field="name")
        linking.unlink_login(self.actor, login)


class Merge(MemberRows, ActionView):
    """Make one member of two. The answer is the one who remains."""

    body_serializer, open_to = serializers.Merging, set()

    def act(self, row: Member, values: Mapping[str, Any]) -> None:
        other = member_with_id(self.token, values["other"], "other")
        self.kwargs["id"] = linking.merge_members(self.actor, row, other).pk


class ClaimFilter(filters.FilterSet):  # type: ignore[misc]
    status = filters.ChoiceFilter(choices=LoginClaim.Status.choices)
    member = ByKey()


class ClaimRows(ApiView):
    queryset = LoginClaim.objects.select_related("member")
    serializer_class = serializers.Claim


class Claims(ClaimRows, ListView):
    """Claimed logins."""

    filterset_class = ClaimFilter


class OwnClaims(AboutMember, ClaimRows, ListView):
    """The logins that one member claims."""

    body_serializer = serializers.LoginNames

    def get_queryset(self) -> QuerySet[LoginClaim]:
        return self.member.claims.select_related("member")

    @extend_schema(responses={204: None})
    def post(self, request: Request, id: int) -> Response:
        """Claim logins as your own. Their jobs count once someone else has confirmed the claim."""
        claims.claim_logins(self.actor, self.member, **self.validated_body())
        return Response(status=204)


class OwnClaim(AboutMember):
    scopes = READ_AND_MANAGE

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int, claim: int) -> Response:
        """Withdraw a claim of your own."""
        claims.withdraw_claim(self.actor, get_object_or_404(self.member.claims, pk=claim))
        return Response(status=204)


class ConfirmClaim(ClaimRows, ActionView):
    """Confirm that a login is the claimant's."""

    change = claims.confirm_claim


class RejectClaim(ClaimRows, ActionView):
    """Turn a claim down."""

    body_serializer, change = WithReason, claims.reject_claim


class CiSettings(ApiView):
    """The installation's name, and the β and starting values of classic reputation."""

    scopes = READ_AND_MANAGE
    body_serializer = serializer_class = serializers.Settings

    def get(self, request: Request) -> Response:
        return Response(serializers.Settings(Infrastructure.current()).data)

    def patch(self, request: Request) -> Response:
        current = serializers.Settings(Infrastructure.current()).data
        infrastructure.update_infrastructure(self.actor, **{**current, **self.validated_body()})
        return self.get(request)
