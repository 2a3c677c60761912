"""Representatives, whom the address names by their member id."""

from django.db.models import QuerySet
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from committees.api.stances import OwnStance
from committees.models import Representative
from committees.policy import candidates, representatives
from committees.policy.policies import current_policy
from reputation.stored.api.serializers import Reputation
from vomes.api.base import ApiView, DetailView, ListView
from vomes.api.fields import IdField, MemberBrief, StrictFloatField, StrictSerializer
from vomes.api.models import Scope
from vomes.members.api.access import member_with_id


class Weight(StrictSerializer):
    weight = StrictFloatField(default=1.0, help_text="Above 0 and at most 1. Weights need not add up to 1.")


class Appointment(Weight):
    member = IdField()


class Seat(OwnStance, Weight):
    """Where α or a threshold is null, the policy's applies."""

    member = MemberBrief()
    is_sitting = serializers.BooleanField(help_text="False while they are not in good standing.")
    reputation = serializers.FloatField(allow_null=True)
    partners = serializers.IntegerField(allow_null=True, help_text="How many members they have worked with.")


class CommitteeAdvice(StrictSerializer):
    known = serializers.IntegerField(help_text="Members who have worked with a representative.")
    active = serializers.IntegerField(help_text="Members who have jobs.")
    warning = serializers.CharField(help_text="Empty unless the weights are too low, or no site sits.")
    candidates = Reputation(many=True)


class SeatRows(ApiView):
    queryset = Representative.objects.none()
    serializer_class = Seat
    lookup_field = lookup_url_kwarg = "member"

    def get_queryset(self) -> QuerySet[Representative]:
        return candidates.seats_with_records(current_policy(self.vo))


class Representatives(SeatRows, ListView):
    """A VO's committee."""

    body_serializer = Appointment

    def post(self, request: Request, vo: str) -> Response:
        """Appoint a member in good standing."""
        values = self.validated_body()
        member = member_with_id(self.token, values["member"], "member")
        seat = representatives.appoint(self.actor, self.vo, member, values["weight"])
        return self.created(self.get_queryset().get(pk=seat.pk))


class OneRepresentative(SeatRows, DetailView):
    """One representative."""

    body_serializer = Weight

    def patch(self, request: Request, vo: str, member: int) -> Response:
        """Change a representative's weight."""
        seat = self.get_object()
        representatives.set_weight(self.actor, seat, self.validated_body().get("weight", seat.weight))
        return self.show()

    def delete(self, request: Request, vo: str, member: int) -> Response:
        """Take a representative off the committee."""
        representatives.remove_representative(self.actor, self.get_object())
        return Response(status=204)


class Advice(ApiView):
    """How much of the installation the committee knows first-hand, and whom to appoint next."""

    scopes, serializer_class = {"GET": Scope.READ}, CommitteeAdvice

    def get(self, request: Request, vo: str) -> Response:
        policy = current_policy(self.vo)
        advice = candidates.advise(policy, candidates.seats_with_records(policy))
        return Response(CommitteeAdvice(vars(advice.coverage) | vars(advice)).data)
