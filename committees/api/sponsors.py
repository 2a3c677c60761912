"""Sponsorships, as their sponsors and the administrators see them."""

from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from rest_framework import serializers

from committees.api.own_applications import ApplicationRows, OwnRows
from committees.applications import sponsoring
from committees.models import Sponsorship
from committees.sponsors import probation, results
from vomes.api.base import ActionView, ApiView, ListView
from vomes.api.fields import (
    MemberBrief,
    ProseField,
    StrictBooleanField,
    StrictCharField,
    StrictSerializer,
    WithReason,
)
from vomes.api.filters import ByKey


class SponsorName(StrictSerializer):
    sponsor = StrictCharField(help_text="Their email, login or full name.")


class SponsorAnswer(StrictSerializer):
    vouch = StrictBooleanField()
    comment = ProseField(default="", allow_blank=True, help_text="For the administrators only.")


class SponsorRequest(StrictSerializer):
    id = serializers.IntegerField()
    vo = serializers.CharField(source="vo.slug")
    member = MemberBrief()
    email = serializers.CharField(source="member.email")
    purpose = serializers.CharField(source="application.purpose")
    status = serializers.ChoiceField(Sponsorship.Status.choices)
    asked_at = serializers.DateTimeField(allow_null=True)


class SponsorshipInVo(SponsorRequest):
    application = serializers.IntegerField(source="application_id")
    named = serializers.CharField(help_text="What the applicant typed.")
    sponsor = MemberBrief(allow_null=True)
    note = serializers.CharField()


class SponsorResult(MemberBrief):
    admitted = serializers.IntegerField()
    on_probation = serializers.IntegerField()
    passed = serializers.IntegerField()
    in_trouble = serializers.IntegerField(help_text="Flagged and not cleared, suspended or removed.")


class SponsorshipFilter(filters.FilterSet):  # type: ignore[misc]
    status = filters.ChoiceFilter(choices=Sponsorship.Status.choices)
    member = ByKey()
    sponsor = ByKey()


class NameSponsor(ApplicationRows, ActionView):
    """Name a sponsor for an open application. The answer is the same whether or not they are a member."""

    body_serializer, change = SponsorName, sponsoring.name_sponsor


class RequestRows(OwnRows):
    queryset: QuerySet[Any] = Sponsorship.objects.none()
    serializer_class = SponsorRequest

    def get_queryset(self) -> QuerySet[Sponsorship]:
        asked = self.applicant.sponsored.exclude(asked_at=None).select_related("vo", "member", "application")
        return (asked.filter(vo=self.token.vo_id) if self.token.vo_id else asked).order_by("-pk")


class OwnRequests(RequestRows, ListView):
    """The newcomers whom you were asked to vouch for, newest first."""


class AnswerRequest(RequestRows, ActionView):
    """Vouch for a newcomer, or refuse to."""

    body_serializer, change = SponsorAnswer, sponsoring.answer_request


class SponsorshipRows(ApiView):
    queryset = Sponsorship.objects.none()
    serializer_class = SponsorshipInVo

    def get_queryset(self) -> QuerySet[Sponsorship]:
        return self.vo.sponsorships.select_related("vo", "member", "sponsor", "application").order_by("-pk")


class Sponsorships(SponsorshipRows, ListView):
    """Every sponsor that an applicant has named, and what came of it, newest first."""

    filterset_class = SponsorshipFilter


class EndProbation(SponsorshipRows, ActionView):
    """Make someone on probation a full member."""

    body_serializer, change = WithReason, probation.end_probation


class ExtendProbation(SponsorshipRows, ActionView):
    """Let a probation run for a full period from today."""

    body_serializer, change = WithReason, probation.extend_probation


class Sponsors(ListView):
    """How each sponsor's newcomers have done."""

    queryset = Sponsorship.objects.none()
    serializer_class = SponsorResult

    def get_queryset(self) -> QuerySet[Any]:
        return results.sponsors_with_results(self.vo).order_by("pk")
