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
from reputation.models import Method
from vomes.api.base import ActionView, ApiView, DetailView, ListView
from vomes.api.fields import (
    MemberBrief,
    StrictBooleanField,
    StrictFloatField,
    StrictIntegerField,
    StrictSerializer,
)
from vomes.api.models import Scope


class Stance(StrictSerializer):
    alpha = StrictFloatField(required=False, help_text="How much a representative's own experience counts.")
    unr = StrictFloatField(required=False, help_text="Wholly unreliable from here down.")
    ind = StrictFloatField(required=False, help_text="Wholly indeterminate here.")
    rel = StrictFloatField(required=False, help_text="Wholly reliable from here up.")


class PolicySettings(Stance):
    method = serializers.ChoiceField(Method.choices, required=False)
    operator = serializers.ChoiceField(Policy.Operator.choices, required=False)
    threshold = StrictFloatField(required=False, help_text="The degree that a verdict must exceed.")
    least_interactions = StrictIntegerField(required=False)
    admits_automatically = StrictBooleanField(required=False)
    declines_automatically = StrictBooleanField(required=False)
    review_minutes = StrictIntegerField(
        required=False, help_text="Between reviews. With 0 they are started by hand."
    )
    review_action = serializers.ChoiceField(Policy.ReviewAction.choices, required=False)
    suspension_cap = StrictFloatField(
        required=False, help_text="The share of the VO that one review may suspend."
    )
    judge = serializers.ChoiceField(Policy.Judge.choices, required=False)
    neighbours = StrictIntegerField(required=False, help_text="The k of fuzzy k-NN.")
    fuzzifier = StrictFloatField(required=False, help_text="The b of fuzzy k-NN.")
    trust_reputation = serializers.ChoiceField(Policy.TrustReputation.choices, required=False)
    trust_combination = serializers.ChoiceField(Policy.TrustCombination.choices, required=False)
    trust_forgetting = StrictFloatField(required=False)


class PolicyVersion(PolicySettings):
    version = serializers.IntegerField()
    author = MemberBrief(allow_null=True)
    created_at = serializers.DateTimeField()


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
