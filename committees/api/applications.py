"""Applications as their administrators and representatives work on them."""

from collections.abc import Mapping
from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from committees.api.own_applications import OwnApplication, Remark, Words
from committees.applications import automatic, deciding, queue
from committees.models import Application, Note, Opinion, Verdict
from committees.models.applications import IN_QUEUE
from committees.permissions import require_impartial, sees_cases
from committees.views.queue import APPLICANT_FIELDS
from vomes.api.base import ActionView, ApiView, DetailView, ListView
from vomes.api.fields import (
    IdField,
    MemberBrief,
    ProseField,
    StrictBooleanField,
    StrictSerializer,
    WithReason,
)
from vomes.api.filters import ByKey, Search
from vomes.api.models import Holder, Scope
from vomes.members import claims
from vomes.members.api import views as members_api
from vomes.members.api.serializers import Profile
from vomes.members.models import LoginClaim
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers


class Case(OwnApplication):
    member = Profile()
    claimed_by = MemberBrief(allow_null=True)
    decided_by = MemberBrief(allow_null=True)
    opinions_asked_at = serializers.DateTimeField(allow_null=True)


class Decision(WithReason):
    admit = StrictBooleanField()
    silently = StrictBooleanField(default=False, help_text="Decline without a mail.")


class Decisions(Decision):
    applications = serializers.ListField(child=IdField(), min_length=1, max_length=deciding.MOST_AT_ONCE)


class DecisionTally(StrictSerializer):
    decided = serializers.IntegerField()
    skipped = serializers.IntegerField(help_text="Already decided, unknown, or the caller's own.")


class NewOpinion(StrictSerializer):
    judgment = serializers.ChoiceField(Opinion.Judgment.choices)
    comment = ProseField(default="", allow_blank=True)


class GivenOpinion(NewOpinion):
    author = MemberBrief()
    given_at = serializers.DateTimeField()


class CaseNote(Remark):
    author = MemberBrief(allow_null=True)


class CaseFilter(filters.FilterSet):  # type: ignore[misc]
    search = Search(APPLICANT_FIELDS)
    status = filters.ChoiceFilter(choices=Application.Status.choices)
    waiting = filters.BooleanFilter(method="in_queue", help_text="Whether it waits for an administrator.")
    why = filters.ChoiceFilter("verdict__reason", choices=Verdict.Reason.choices)
    member = ByKey()

    def in_queue(self, cases: QuerySet[Application], field: str, waiting: bool) -> QuerySet[Application]:
        return cases.filter(IN_QUEUE if waiting else ~IN_QUEUE)


class CaseRows(ApiView):
    """Representatives get in too. Each change checks the actor's role itself."""

    open_to = {Holder.PERSON}
    queryset = Application.objects.none()
    serializer_class: type[StrictSerializer] = Case

    def may_enter(self, vo: VO) -> bool:
        return sees_cases(self.actor, vo)

    def get_queryset(self) -> QuerySet[Any]:
        related = "vo", "member__institution", "claimed_by", "decided_by"
        verdict = "verdict__member", "verdict__sitting__policy"
        cases = self.vo.applications.select_related(*related, *verdict).order_by("created_at")
        # Whatever their other roles, an applicant has only me/applications/.
        return cases.exclude(member=self.actor.member) if self.actor.member else cases


class Cases(CaseRows, ListView):
    """A VO's applications, oldest first."""

    filterset_class = CaseFilter


class OneCase(CaseRows, DetailView):
    """One application. Its verdict has a route of its own, with each representative's part."""


class Decide(CaseRows, ActionView):
    """Admit or decline."""

    body_serializer, change = Decision, deciding.decide


class JudgeAgain(CaseRows, ActionView):
    """Have the committee judge a waiting case again, and act on its verdict."""

    change = automatic.judge_again


class ClaimCase(CaseRows, ActionView):
    """Tell the other administrators that you are on a case."""

    change = queue.claim_case


class ReleaseCase(CaseRows, ActionView):
    """Release a claimed case."""

    change = queue.release_case


class AskApplicant(CaseRows, ActionView):
    """Mail the applicant a question."""

    body_serializer, change = Words, queue.ask_applicant


class AskRepresentatives(CaseRows, ActionView):
    """Ask those representatives for an opinion who have not given one."""

    change = queue.ask_representatives


class InsideCase(CaseRows, ListView):
    @property
    def application(self) -> Application:
        application = get_object_or_404(self.vo.applications, pk=self.kwargs["id"])
        require_impartial(self.actor, application.member)
        return application


class Notes(InsideCase):
    """Questions and answers, and for administrators their own notes."""

    body_serializer, serializer_class = Words, CaseNote

    def get_queryset(self) -> QuerySet[Note]:
        notes = self.application.notes.select_related("author")
        return notes if administers(self.actor, self.vo) else notes.exclude(kind=Note.Kind.NOTE)

    def post(self, request: Request, vo: str, id: int) -> Response:
        """Add a note for the other administrators."""
        return self.created(queue.add_note(self.actor, self.application, **self.validated_body()))


class Opinions(InsideCase):
    """The opinions that representatives gave in person."""

    body_serializer, serializer_class = NewOpinion, GivenOpinion

    def get_queryset(self) -> QuerySet[Opinion]:
        return self.application.opinions.select_related("author")

    def post(self, request: Request, vo: str, id: int) -> Response:
        """Give or change your opinion. The committee then judges the case again."""
        return self.created(queue.give_opinion(self.actor, self.application, **self.validated_body()))


class DecideMany(ApiView):
    scopes, body_serializer = {"POST": Scope.MANAGE}, Decisions

    @extend_schema(responses={200: DecisionTally})
    def post(self, request: Request, vo: str) -> Response:
        """Admit or decline many applications at once."""
        values = self.validated_body()
        tally = deciding.decide_many(self.actor, self.vo, values.pop("applications"), **values)
        return Response(DecisionTally(tally).data)


class ClaimsInVo(ApiView):
    def get_queryset(self) -> QuerySet[LoginClaim]:
        return queue.claims_in(self.vo).select_related("member")


class Claims(ClaimsInVo, members_api.Claims):
    """The logins that a VO's applicants and members claim."""


class ConfirmClaim(ClaimsInVo, members_api.ConfirmClaim):
    """Confirm that a login is the claimant's. The committee then judges their case again."""

    def act(self, row: LoginClaim, values: Mapping[str, Any]) -> None:
        claims.confirm_claim(self.actor, row, self.vo)

    def show(self) -> Response:
        # A worker may have declined the applicant already, which takes the claim out of this VO's sight.
        return Response(self.get_serializer(LoginClaim.objects.get(pk=self.kwargs["id"])).data)


class RejectClaim(ConfirmClaim):
    """Turn a claim down."""

    body_serializer = WithReason

    def act(self, row: LoginClaim, values: Mapping[str, Any]) -> None:
        claims.reject_claim(self.actor, row, values["reason"], self.vo)
