from collections.abc import Mapping
from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from vomes.api.base import READ_AND_MANAGE, ActionView, ApiView, ListView
from vomes.api.fields import MemberBrief, ProseField, StrictSerializer, WithReason
from vomes.api.filters import ByKey
from vomes.exports import certificates
from vomes.exports.models import Certificate
from vomes.members.api.access import AboutMember


class NewCertificate(StrictSerializer):
    subject = ProseField(
        max_length=20_000, help_text="In slash or RFC 2253 form, or a whole PEM certificate."
    )
    issuer = ProseField(default="", allow_blank=True)


class ClaimedCertificate(StrictSerializer):
    id = serializers.IntegerField()
    member = MemberBrief()
    subject = serializers.CharField()
    issuer = serializers.CharField()
    status = serializers.ChoiceField(
        Certificate.Status.choices, source="standing", help_text="In the VO of the address or the token."
    )


class CertificateFilter(filters.FilterSet):  # type: ignore[misc]
    status = filters.ChoiceFilter("standing", choices=Certificate.Status.choices)
    member = ByKey()


class CertificateRows(ApiView):
    queryset = Certificate.objects.as_seen_by(None).none()
    serializer_class = ClaimedCertificate

    def get_queryset(self) -> QuerySet[Certificate]:
        return certificates.seen_by(self.vo).select_related("member")


class Certificates(CertificateRows, ListView):
    """The certificate subjects of a VO's members and applicants."""

    filterset_class = CertificateFilter


class ConfirmCertificate(CertificateRows, ActionView):
    """Confirm that a subject is the member's, which puts it into this VO's feeds."""

    def act(self, row: Certificate, values: Mapping[str, Any]) -> None:
        certificates.confirm_certificate(self.actor, row, self.vo)


class RejectCertificate(CertificateRows, ActionView):
    """Turn a claim down, or take a subject out of the feeds."""

    body_serializer = WithReason

    def act(self, row: Certificate, values: Mapping[str, Any]) -> None:
        certificates.reject_certificate(self.actor, row, values["reason"], self.vo)


class OwnCertificates(AboutMember, CertificateRows, ListView):
    """One member's certificate subjects."""

    body_serializer = NewCertificate

    def get_queryset(self) -> QuerySet[Certificate]:
        own = Certificate.objects.filter(member=self.member).select_related("member")
        return (own.visible_in(self.token.vo) if self.token.vo else own).as_seen_by(self.token.vo)

    def post(self, request: Request, id: int) -> Response:
        """Claim a subject. Sites hear of it once someone else has confirmed it."""
        added = certificates.add_certificate(self.actor, self.member, **self.validated_body())
        return self.created(self.get_queryset().get(pk=added.pk))


class OwnCertificate(AboutMember):
    scopes = READ_AND_MANAGE

    @extend_schema(responses={204: None})
    def delete(self, request: Request, id: int, certificate: int) -> Response:
        """Remove one of your subjects."""
        certificates.remove_certificate(
            self.actor, get_object_or_404(self.member.certificates, pk=certificate)
        )
        return Response(status=204)
