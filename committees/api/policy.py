"""A VO's policy, its versions, and trying a change before it is saved."""

from dataclasses import asdict

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from committees.judging import previews
from committees.models import Outcome, Policy
from committees.policy import policies
from vomes.api.base import ActionView, ApiView, DetailView, ListView
from vomes.api.fields import (
    MemberBrief,
    StrictModelSerializer,
    StrictSerializer,
)
from vomes.api.models import Scope


class Stance(StrictModelSerializer):
    class Meta:
        model = Policy
        fields = ["alpha", "unr", "ind", "rel"]


class PolicySettings(StrictModelSerializer):
    class Meta:
        model = Policy
        fields = Policy.setting_names()


class PolicyVersion(StrictModelSerializer):
    author = MemberBrief(allow_null=True)

    class Meta:
        model = Policy
        fields = [*Policy.setting_names(), "version", "author", "created_at"]
        read_only_fields = ["version", "created_at"]


class VerdictChange(StrictSerializer):
    member = serializers.IntegerField(source="member_id")
    is_applicant = serializers.BooleanField()
    before = serializers.ChoiceField(Outcome.choices)
    after = serializers.ChoiceField(Outcome.choices)


class PolicyPreview(StrictSerializer):
    before = serializers.DictField(child=serializers.IntegerField(), help_text="Members by verdict.")
    after = serializers.DictField(child=serializers.IntegerField())
    changes = VerdictChange(many=True)


class CurrentPolicy(DetailView):
    """The policy in force."""

    body_serializer, serializer_class = PolicySettings, PolicyVersion

    def get_object(self) -> Policy:
        return policies.current_policy(self.vo)

    def patch(self, request: Request, vo: str) -> Response:
        """Change some settings, which makes a new version."""
        policies.change_policy(self.actor, self.vo, **self.validated_body())
        return self.show()


class VersionRows(ApiView):
    queryset = Policy.objects.none()
    serializer_class = PolicyVersion

    def get_queryset(self) -> QuerySet[Policy]:
        return self.vo.policies.select_related("author")


class Versions(VersionRows, ListView):
    """Every version of the policy, newest first."""


class RestoreVersion(VersionRows, ActionView):
    """Put an earlier version's settings back in force, as a new version."""

    lookup_field = lookup_url_kwarg = "version"
    change = policies.restore_policy

    def show(self) -> Response:
        return Response(PolicyVersion(policies.current_policy(self.vo)).data)


class Preview(ApiView):
    scopes, body_serializer = {"POST": Scope.READ}, PolicySettings

    @extend_schema(responses={200: PolicyPreview})
    def post(self, request: Request, vo: str) -> Response:
        """Whose verdict these settings would change. Nothing is saved."""
        draft = policies.draft_policy(self.vo, **self.validated_body())
        return Response(PolicyPreview(previews.preview_policy(draft)).data)


class Suggestion(ApiView):
    """Thresholds that fit how the members of this CI really do."""

    scopes, serializer_class = {"GET": Scope.READ}, Stance

    def get(self, request: Request, vo: str) -> Response:
        return Response(asdict(previews.suggest_thresholds(policies.current_policy(self.vo))))
