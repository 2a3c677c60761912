"""Reviews, the flags that they raise, and appeals against suspension."""

import django_filters as filters
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from committees.api.own_applications import Words
from committees.models import Appeal, Flag, Review
from committees.reviews import flags, running
from vomes.api import fields
from vomes.api.base import READ_AND_MANAGE, ActionView, ApiView, DetailView, ListView
from vomes.api.fields import MemberBrief, StrictSerializer, WithReason
from vomes.api.filters import ByKey
from vomes.organizations.api.memberships import OpenToTheMember


class ReviewRun(StrictSerializer):
    id = serializers.IntegerField()
    ran_at = serializers.DateTimeField()
    reliable = serializers.IntegerField()
    undecided = serializers.IntegerField()
    unreliable = serializers.IntegerField()
    flagged = serializers.IntegerField()
    suspended = serializers.IntegerField()
    was_stopped = serializers.BooleanField(help_text="It would have suspended too many, so it only flagged.")
    trust_level = serializers.FloatField(allow_null=True, help_text="The members' mean reputation.")


class RaisedFlag(StrictSerializer):
    id = serializers.IntegerField()
    member = MemberBrief()
    review = serializers.IntegerField(source="review_id")
    verdict = serializers.IntegerField(source="verdict_id")
    status = serializers.ChoiceField(Flag.Status.choices)
    settled_at = serializers.DateTimeField(allow_null=True)
    settled_by = MemberBrief(allow_null=True)
    reason = serializers.CharField()


class SuspensionAppeal(Words):
    id = serializers.IntegerField()
    member = MemberBrief()
    created_at = serializers.DateTimeField()
    status = serializers.ChoiceField(Appeal.Status.choices)
    answer = serializers.CharField()


class AppealAnswer(WithReason):
    grant = fields.StrictBooleanField()


class ReviewRows(ApiView):
    queryset = Review.objects.none()
    serializer_class = ReviewRun

    def get_queryset(self) -> QuerySet[Review]:
        return self.vo.reviews.order_by("-pk")


class Reviews(ReviewRows, ListView):
    """A VO's reviews, newest first. For the verdicts of one, filter the verdicts by `review`."""

    @extend_schema(responses={202: None})
    def post(self, request: Request, vo: str) -> Response:
        """Have a worker review the members now."""
        running.request_review(self.actor, self.vo)
        return Response(status=202)


class OneReview(ReviewRows, DetailView):
    """One review."""


class FlagFilter(filters.FilterSet):  # type: ignore[misc]
    status = filters.ChoiceFilter(choices=Flag.Status.choices)
    member = ByKey()
    review = ByKey()


class FlagRows(ApiView):
    queryset = Flag.objects.none()
    serializer_class = RaisedFlag

    def get_queryset(self) -> QuerySet[Flag]:
        return self.vo.flags.select_related("member", "settled_by").order_by("-pk")


class Flags(FlagRows, ListView):
    """The members whom reviews found unreliable, newest first."""

    filterset_class = FlagFilter


class ConfirmFlag(FlagRows, ActionView):
    """Suspend a flagged member, or stand behind a suspension that a review made."""

    body_serializer, change = WithReason, flags.confirm_flag


class DismissFlag(FlagRows, ActionView):
    """Let a flagged member be, until there is new evidence."""

    body_serializer, change = WithReason, flags.dismiss_flag


class Reinstate(FlagRows, ActionView):
    """Lift the suspension that followed a flag."""

    body_serializer, change = WithReason, flags.reinstate


class FlagDecisions(WithReason):
    flags = serializers.ListField(child=fields.IdField(), min_length=1, max_length=flags.MOST_AT_ONCE)
    suspend = fields.StrictBooleanField(help_text="False dismisses a flag, and lifts a review's suspension.")


class FlagsSettled(fields.StrictSerializer):
    settled = serializers.IntegerField()


class SettleFlags(ApiView):
    scopes, body_serializer = READ_AND_MANAGE, FlagDecisions

    @extend_schema(responses={200: FlagsSettled})
    def post(self, request: Request, vo: str) -> Response:
        """Suspend many flagged members, or let them be, for one reason."""
        values = self.validated_body()
        return Response({"settled": flags.settle_flags(self.actor, self.vo, values.pop("flags"), **values)})


class AppealFilter(filters.FilterSet):  # type: ignore[misc]
    status = filters.ChoiceFilter(choices=Appeal.Status.choices)


class AppealRows(ApiView):
    queryset = Appeal.objects.none()
    serializer_class = SuspensionAppeal

    def get_queryset(self) -> QuerySet[Appeal]:
        return self.vo.appeals.select_related("member").order_by("-pk")


class Appeals(AppealRows, ListView):
    """Appeals against suspension, newest first."""

    filterset_class = AppealFilter


class AnswerAppeal(AppealRows, ActionView):
    """Grant an appeal, which reinstates the member, or reject it."""

    body_serializer, change = AppealAnswer, flags.answer_appeal


class AppealSuspension(OpenToTheMember, AppealRows):
    scopes, body_serializer = READ_AND_MANAGE, Words

    def post(self, request: Request, vo: str, member: int) -> Response:
        """Appeal against your own suspension."""
        membership = get_object_or_404(self.vo.memberships, member=member)
        return self.created(flags.appeal_suspension(self.actor, membership, **self.validated_body()))
