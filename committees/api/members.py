"""A VO's members with their reputations, and its overview."""

from typing import Any

import django_filters as filters
from django.db.models import Prefetch, QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from committees.policy.founding import MOST_FOUNDERS, add_founders
from committees.reviews.schedule import next_review_at
from committees.statistics import count_waiting, decision_figures, members_with_records
from committees.views.members import SEARCHED
from vomes.api.base import ApiView, DetailView, ListView
from vomes.api.fields import IdField, StrictSerializer
from vomes.api.filters import Ordering, Search
from vomes.api.models import Scope
from vomes.groups.models import GroupMembership
from vomes.organizations.api.serializers import Membership as MembershipSerializer
from vomes.organizations.models import STANDINGS, Membership
from vomes.organizations.outlook import count_outlook


class VoMember(MembershipSerializer):
    reputation = serializers.FloatField(allow_null=True, help_text="By the VO's method; null without jobs.")
    spread = serializers.FloatField(allow_null=True)
    interactions = serializers.IntegerField(allow_null=True)
    groups = serializers.SerializerMethodField(help_text="The full names of their groups and roles.")

    def get_groups(self, row: Any) -> list[str]:
        return [each.group.name for each in row.member.in_groups]


class Figures(StrictSerializer):
    members = serializers.IntegerField()
    outlook = serializers.DictField(
        child=serializers.IntegerField(),
        help_text="How many are in `good_standing`, `expiring`, `lapsed` and the like.",
    )
    waiting_applications = serializers.IntegerField()
    waiting_probations = serializers.IntegerField(help_text="Probations that have run out.")
    waiting_flags = serializers.IntegerField()
    waiting_appeals = serializers.IntegerField()
    waiting_claims = serializers.IntegerField(help_text="Logins that members claim.")
    waiting_certificates = serializers.IntegerField()
    waiting_group_requests = serializers.IntegerField(help_text="To groups that have no manager.")
    decided = serializers.IntegerField(help_text="Applications decided in the last 90 days.")
    automatic_share = serializers.FloatField(allow_null=True)
    median_seconds_to_decision = serializers.FloatField(allow_null=True)
    next_review_at = serializers.DateTimeField(allow_null=True)


class NewFounders(StrictSerializer):
    founders = serializers.ListField(child=IdField(), default=list, max_length=MOST_FOUNDERS)
    representatives = serializers.ListField(child=IdField(), default=list, max_length=MOST_FOUNDERS)


class VoMemberFilter(filters.FilterSet):  # type: ignore[misc]
    search = Search(SEARCHED)
    standing = filters.ChoiceFilter(method="in_standing", choices=[(name, name) for name in STANDINGS])
    order = Ordering(fields=["reputation", "interactions", "joined_at"])

    def in_standing(self, rows: QuerySet[Membership], field: str, standing: str) -> QuerySet[Membership]:
        return rows.filter(STANDINGS[standing][1])


class MemberRows(ApiView):
    queryset = Membership.objects.none()
    serializer_class = VoMember
    lookup_field = lookup_url_kwarg = "member"

    def get_queryset(self) -> QuerySet[Any]:
        in_groups = (
            GroupMembership.objects.filter(group__vo=self.vo).select_related("group").order_by("group__name")
        )
        return members_with_records(self.vo).prefetch_related(
            Prefetch("member__group_memberships", in_groups, "in_groups")
        )


class VoMembers(MemberRows, ListView):
    """A VO's present and former members."""

    filterset_class = VoMemberFilter


class OneVoMember(MemberRows, DetailView):
    """One membership."""


class Founders(ApiView):
    scopes, body_serializer = {"POST": Scope.MANAGE}, NewFounders

    @extend_schema(responses={204: None})
    def post(self, request: Request, vo: str) -> Response:
        """Admit members without the committee, and seat some of them on it. For the operator alone."""
        add_founders(self.actor, self.vo, **self.validated_body())
        return Response(status=204)


class Overview(ApiView):
    """What needs attention, and how quickly the VO decides."""

    scopes, serializer_class = {"GET": Scope.READ}, Figures

    def get(self, request: Request, vo: str) -> Response:
        figures = decision_figures(self.vo)
        wait, outlook = figures.median_wait, count_outlook(self.vo)
        shown = {
            "members": outlook.pop("current"),
            "outlook": outlook,
            **{f"waiting_{kind}": count for kind, count in vars(count_waiting(self.vo)).items()},
            "median_seconds_to_decision": None if wait is None else wait.total_seconds(),
            "next_review_at": next_review_at(self.vo),
        }
        return Response(Figures(vars(figures) | shown).data)
