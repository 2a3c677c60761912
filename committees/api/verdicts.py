"""Stored verdicts, and judging without storing."""

import django_filters as filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from committees.judging.evaluation import evaluate_now
from committees.judging.explanation import explain, summarize, voices
from committees.judging.rows import Source
from committees.models import Outcome, Verdict
from committees.permissions import require_impartial, sees_cases, visible_verdicts
from committees.policy.policies import current_policy
from vomes.api.base import ApiView, DetailView, ListView
from vomes.api.fields import IdField, MemberBrief, StrictSerializer
from vomes.api.filters import ByKey
from vomes.api.models import Holder, Scope
from vomes.api.paging import MOST_ROWS
from vomes.errors import Refusal
from vomes.members.api.access import visible_members
from vomes.organizations.models import VO


class Finding(StrictSerializer):
    member = MemberBrief()
    outcome = serializers.ChoiceField(Outcome.choices)
    reason = serializers.ChoiceField(
        Verdict.Reason.choices, allow_blank=True, help_text="Why it is undecided."
    )
    reliable = serializers.FloatField()
    indeterminate = serializers.FloatField()
    unreliable = serializers.FloatField()


class StoredVerdict(Finding):
    id = serializers.IntegerField()
    summary = serializers.SerializerMethodField()
    explanation = serializers.SerializerMethodField(help_text="Which jobs, and what would change the answer.")
    evidence = serializers.JSONField(help_text="The recent jobs by site, and those that went wrong.")
    fitted_at = serializers.DateTimeField(
        source="sitting.fitted_at",
        allow_null=True,
        help_text="When what is usual at the sites was worked out.",
    )
    held_at = serializers.DateTimeField(source="sitting.held_at")
    policy_version = serializers.IntegerField(source="sitting.policy.version")
    reputation = serializers.FloatField()
    spread = serializers.FloatField()
    interactions = serializers.IntegerField()
    discounts = serializers.ListField(child=serializers.CharField())

    def get_summary(self, verdict: Verdict) -> str:
        return summarize(verdict)

    def get_explanation(self, verdict: Verdict) -> list[str]:
        return explain(verdict)


class Voice(StrictSerializer):
    representative = MemberBrief(source="seat.member", allow_null=True)
    weight = serializers.FloatField(source="seat.weight")
    source = serializers.ChoiceField([each.name.lower() for each in Source])  # type: ignore[assignment]
    shared = serializers.IntegerField(help_text="Jobs that the two had together.")
    local = serializers.FloatField(help_text="Lr")
    combined = serializers.FloatField(allow_null=True, help_text="Cr")
    degrees = serializers.ListField(
        child=serializers.FloatField(), allow_null=True, help_text="Reliable, indeterminate and unreliable."
    )
    tipped = serializers.BooleanField(help_text="Without them the outcome would differ.")


class ExplainedVerdict(StoredVerdict):
    voices = Voice(many=True)


class Subjects(StrictSerializer):
    members = serializers.ListField(child=IdField(), min_length=1, max_length=MOST_ROWS)


class Findings(StrictSerializer):
    findings = Finding(many=True)


class VerdictFilter(filters.FilterSet):  # type: ignore[misc]
    member = ByKey()
    review = ByKey("sitting__review")
    outcome = filters.ChoiceFilter(choices=Outcome.choices)


class VerdictRows(ApiView):
    queryset = Verdict.objects.none()

    def get_queryset(self) -> QuerySet[Verdict]:
        verdicts = visible_verdicts(self.actor, self.vo)
        return verdicts.select_related("member", "sitting__policy").order_by("-pk")


class Verdicts(VerdictRows, ListView):
    """The committee's verdicts on applicants and in reviews, newest first."""

    serializer_class, filterset_class = StoredVerdict, VerdictFilter


class OneVerdict(VerdictRows, DetailView):
    """A verdict with each representative's part in it. It does not open for the member who was judged."""

    open_to = {Holder.PERSON}
    serializer_class = ExplainedVerdict

    def may_enter(self, vo: VO) -> bool:
        return sees_cases(self.actor, vo)

    def get_object(self) -> Verdict:
        verdict = super().get_object()
        require_impartial(self.actor, verdict.member)
        verdict.voices = voices(verdict)
        return verdict  # type: ignore[no-any-return]


class Evaluate(ApiView):
    scopes, body_serializer = {"POST": Scope.READ}, Subjects

    @extend_schema(responses={200: Findings})
    def post(self, request: Request, vo: str) -> Response:
        """Show what the committee would find if these members applied now. Nothing is stored."""
        wanted = list(dict.fromkeys(self.validated_body()["members"]))
        members = visible_members(self.token).in_bulk(wanted)
        if unknown := [pk for pk in wanted if pk not in members]:
            raise Refusal(f"This token sees no member with the id {unknown[0]}.", field="members")
        found = evaluate_now(current_policy(self.vo), wanted, as_applicants=True)
        rows = zip(wanted, found.outcomes, found.reasons, found.degrees.tolist(), strict=True)
        names = "member", "outcome", "reason", "reliable", "indeterminate", "unreliable"
        shown = [
            dict(zip(names, [members[pk], *words, *degrees], strict=True)) for pk, *words, degrees in rows
        ]
        return Response(Findings({"findings": shown}).data)
