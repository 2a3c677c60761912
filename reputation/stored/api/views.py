from datetime import UTC, datetime
from functools import cached_property
from typing import Any

import django_filters as filters
from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from reputation import stored
from reputation.models import Method, Pattern, Reputation
from reputation.stored.api import serializers
from reputation.stored.reading import partners_of
from reputation.stored.tallies import recent_work
from vomes.api.base import READ_AND_MANAGE, ApiView, ListView
from vomes.api.filters import ByKey
from vomes.api.models import Holder
from vomes.members.actors import require
from vomes.members.api.access import AboutMember, visible_members
from vomes.members.models import Member

by_method = extend_schema(parameters=[serializers.MethodQuery])


class ByMethod(ApiView):
    scopes = READ_AND_MANAGE

    @cached_property
    def method_asked(self) -> str:
        query = self.query(serializers.MethodQuery)
        if query["catch_up"]:
            is_cheap = query["method"] == Method.CLASSIC
            may_wait = self.token.holder in (Holder.OPERATOR, Holder.VO)
            require(is_cheap or may_wait, "This token cannot ask for a guarded recompute. Try again shortly.")
            stored.catch_up(query["method"])
        return str(query["method"])


class ReputationFilter(filters.FilterSet):  # type: ignore[misc]
    login = filters.CharFilter("member__logins__name", help_text="A name as job records spell it.")
    least_interactions = ByKey("interactions", lookup_expr="gte")
    order = filters.OrderingFilter(fields=["value", "interactions"])


@by_method
class Reputations(ByMethod, ListView):
    """The global reputation of each member who has jobs and whom the token may see."""

    open_to = set(Holder)
    queryset = Reputation.objects.none()
    serializer_class, filterset_class = serializers.Reputation, ReputationFilter

    def get_queryset(self) -> QuerySet[Reputation]:
        rows = Reputation.objects.filter(method=self.method_asked).select_related("member").order_by("member")
        is_operator = self.token.holder is Holder.OPERATOR
        return rows if is_operator else rows.filter(member__in=visible_members(self.token))


@by_method
class GlobalReputation(AboutMember, ByMethod):
    """A member's global reputation, and what lies behind it."""

    serializer_class = serializers.ExplainedReputation

    def get(self, request: Request, id: int) -> Response:
        member, method = self.member, self.method_asked
        shown = {
            **vars(stored.current_reputation(member.pk, method)),
            "member": member,
            "is_current": stored.is_current(method),
            "partners": recent_work(member.pk).partners,
        }
        return Response(serializers.ExplainedReputation(shown).data)


@by_method
class ReputationHistory(AboutMember, ByMethod):
    """A member's global reputation over time, oldest first."""

    serializer_class = serializers.History

    def get(self, request: Request, id: int) -> Response:
        times, values = stored.current_reputation(self.member.pk, self.method_asked).history()
        points = [
            {"time": datetime.fromtimestamp(time, UTC), "value": value}
            for time, value in zip(times, values, strict=True)
        ]
        return Response(serializers.History({"method": self.method_asked, "points": points}).data)


@by_method
class LocalReputations(AboutMember, ByMethod, ListView):
    """How each partner has seen a member. A VO's token sees only that VO's representatives."""

    open_to = {Holder.VO}
    queryset = Member.objects.none()
    serializer_class = serializers.LocalReputation

    def get(self, request: Request, **route: Any) -> Response:
        member, method = self.member, self.method_asked
        require(
            self.actor.is_operator or not self.actor.is_member(member), "Nobody sees who judged them how."
        )
        partners = Member.objects.filter(pk__in=partners_of(member.pk, method))
        if self.token.vo:
            partners = partners.filter(representations__vo=self.token.vo)
        observers = list(self.paginate_queryset(partners) or ())
        found = stored.read_scores(method, [member.pk], [observer.pk for observer in observers])
        columns = observers, found.local_value[0], found.shared[0], found.overridden[0].tolist()
        names = "observer", "value", "interactions", "is_overridden"
        shown = [dict(zip(names, row, strict=True)) for row in zip(*columns, strict=True)]
        return self.get_paginated_response(serializers.LocalReputation(shown, many=True).data)


class Patterns(ListView):
    """Close circles and failing providers. They are evidence to look into, and prove nothing."""

    queryset = Pattern.objects.order_by("-jobs")
    serializer_class = serializers.Evidence
