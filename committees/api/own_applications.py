"""Applications as their applicants see them: without who judged how."""

from typing import Any

from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from committees.api.verdicts import StoredVerdict
from committees.applications import applying
from committees.models import Application, Note
from vomes.api.base import ActionView, ApiView, DetailView, ListView
from vomes.api.fields import ProseField, StrictBooleanField, StrictCharField, StrictSerializer
from vomes.api.models import Holder
from vomes.errors import Forbidden
from vomes.groups.joining import MOST_REQUESTS
from vomes.members.claims import MOST_OPEN_CLAIMS
from vomes.members.models import Member
from vomes.organizations.vos import find_vo


class Words(StrictSerializer):
    text = ProseField()


class Remark(Words):
    kind = serializers.ChoiceField(Note.Kind.choices)
    created_at = serializers.DateTimeField()


class NewApplication(StrictSerializer):
    vo = StrictCharField(help_text="Its slug or name.")
    purpose = ProseField()
    logins = serializers.ListField(child=StrictCharField(), default=list, max_length=MOST_OPEN_CLAIMS)
    sponsor = StrictCharField(default="", allow_blank=True, help_text="The email of someone who knows you.")
    groups = serializers.ListField(
        child=StrictCharField(), default=list, max_length=MOST_REQUESTS, help_text="The groups to ask for."
    )
    accepts_usage_policy = StrictBooleanField(default=False)


class OwnApplication(StrictSerializer):
    id = serializers.IntegerField()
    vo = serializers.CharField(source="vo.slug")
    purpose = serializers.CharField()
    status = serializers.ChoiceField(Application.Status.choices)
    created_at = serializers.DateTimeField()
    verdict = StoredVerdict(allow_null=True)
    awaits_answer = serializers.BooleanField()
    decided_at = serializers.DateTimeField(allow_null=True)
    decided_automatically = serializers.BooleanField()
    decision_reason = serializers.CharField()
    appeal = serializers.CharField()


class OwnRows(ApiView):
    open_to = {Holder.PERSON}
    queryset: QuerySet[Any] = Application.objects.none()
    serializer_class: type[StrictSerializer] = OwnApplication

    @property
    def applicant(self) -> Member:
        if self.actor.member is None:
            raise Forbidden("This token speaks for no person.")
        return self.actor.member

    def own_applications(self) -> QuerySet[Application]:
        own = self.applicant.applications.select_related("vo", "verdict__member", "verdict__sitting__policy")
        return own.filter(vo=self.token.vo_id) if self.token.vo_id else own


class ApplicationRows(OwnRows):
    def get_queryset(self) -> QuerySet[Application]:
        return self.own_applications().order_by("-pk")


class OwnApplications(ApplicationRows, ListView):
    """Your applications, newest first."""

    body_serializer = NewApplication

    def post(self, request: Request) -> Response:
        """Apply to a VO. The committee judges within seconds."""
        values = self.validated_body()
        return self.created(applying.apply(self.actor, find_vo(values.pop("vo")), self.applicant, **values))


class OneOwnApplication(ApplicationRows, DetailView):
    """One of your applications."""


class Withdraw(ApplicationRows, ActionView):
    """Withdraw an open application."""

    change = applying.withdraw


class AppealDecline(ApplicationRows, ActionView):
    """Put a declined application before a person."""

    body_serializer, change = Words, applying.appeal_decline


class Exchange(OwnRows, ListView):
    """The administrators' questions, and your answers."""

    body_serializer, serializer_class = Words, Remark

    def get_queryset(self) -> QuerySet[Note]:
        return self._application().notes.exclude(kind=Note.Kind.NOTE)

    def post(self, request: Request, id: int) -> Response:
        """Answer the administrators."""
        return self.created(applying.answer(self.actor, self._application(), **self.validated_body()))

    def _application(self) -> Application:
        return get_object_or_404(self.own_applications(), pk=self.kwargs["id"])
