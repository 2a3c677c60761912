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
from committees.track_record.replays import track_record
from committees.track_record.suggesting import suggest_thresholds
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


class VerdictSequels(StrictSerializer):
    did_fine = serializers.IntegerField()
    went_badly = serializers.IntegerField(
        help_text="Half or more of their next 90 days' jobs were late or failed."
    )
    unknown = serializers.IntegerField(help_text="They ran too few jobs to tell.")


class PolicyTrackRecord(StrictSerializer):
    made_at = serializers.DateTimeField()
    sentences = serializers.ListField(child=serializers.CharField())
    replayed = serializers.DictField(child=VerdictSequels(), help_text="By outcome.")
    own_verdicts = serializers.DictField(
        child=VerdictSequels(), help_text="The VO's real ones, once 90 days old."
    )
    undecided = serializers.FloatField(
        source="accuracy.undecided", allow_null=True, help_text="Of all cases."
    )
    wronged = serializers.FloatField(
        source="accuracy.wronged", allow_null=True, help_text="Found unreliable, of those who did fine."
    )
    let_down = serializers.FloatField(
        source="accuracy.let_down", allow_null=True, help_text="Went badly, of those found reliable."
    )
    noticed = serializers.FloatField(
        source="accuracy.noticed", allow_null=True, help_text="Not found reliable, of those who went badly."
    )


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
        """List whose verdict these settings would change. Nothing is saved."""
        draft = policies.draft_policy(self.vo, **self.validated_body())
        return Response(PolicyPreview(previews.preview_policy(draft)).data)


class Suggestion(ApiView):
    """Thresholds chosen from the track record or, while there is none, by the members' ranks."""

    scopes, serializer_class = {"GET": Scope.READ}, Stance

    def get(self, request: Request, vo: str) -> Response:
        stance, _ = suggest_thresholds(policies.current_policy(self.vo))
        return Response(asdict(stance))


class TrackRecord(ApiView):
    scopes, body_serializer = dict.fromkeys(["GET", "POST"], Scope.READ), PolicySettings

    @extend_schema(responses={200: PolicyTrackRecord, 202: None})
    def get(self, request: Request, vo: str) -> Response:
        """Show how the policy would have done on the past.

        202 means that a worker is replaying it: ask again.
        """
        return self._answer(policies.current_policy(self.vo))

    @extend_schema(responses={200: PolicyTrackRecord, 202: None})
    def post(self, request: Request, vo: str) -> Response:
        """Show the track record of other settings. Nothing is saved."""
        return self._answer(policies.draft_policy(self.vo, **self.validated_body()))

    def _answer(self, policy: Policy) -> Response:
        record = track_record(policy)
        return Response(status=202) if record is None else Response(PolicyTrackRecord(record).data)
