from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from reputation.incremental.comparison import Comparison, compare
from reputation.incremental.opinions import opinion
from reputation.scoring.incremental import COMBINATIONS, REPUTATIONS, Model
from vomes.api.base import ApiView
from vomes.api.fields import StrictCharField, StrictSerializer
from vomes.api.models import Holder, Scope
from vomes.errors import Refusal
from vomes.members.actors import require
from vomes.members.api.access import AboutMember
from vomes.members.models import Member

DEFAULT = Model()


class IncrementalQuery(StrictSerializer):
    member = StrictCharField(help_text="Who is to be trusted: a member's name or one of their logins.")
    observer = StrictCharField(required=False, help_text="Who is to trust them. Leave out for a stranger.")
    reputation = serializers.ChoiceField(REPUTATIONS, default=DEFAULT.reputation)
    combination = serializers.ChoiceField(COMBINATIONS, default=DEFAULT.combination)
    forgetting = serializers.FloatField(min_value=0, max_value=1, default=DEFAULT.forgetting)


class IncrementalTrust(StrictSerializer):
    member = serializers.CharField()
    observer = serializers.CharField(allow_null=True)
    trust = serializers.FloatField(help_text="From -0.8 to 0.8, and 0 with no evidence.")
    direct = serializers.FloatField(allow_null=True, help_text="Null if the two share no recent job.")
    reputation = serializers.FloatField(allow_null=True, help_text="Null if nobody else can rate the member.")


class Trust(ApiView):
    """How far one member should trust another now. A provider's token asks with that provider as observer."""

    scopes = {"GET": Scope.READ}
    open_to = {Holder.PROVIDER}

    @extend_schema(parameters=[IncrementalQuery], responses=IncrementalTrust)
    def get(self, request: Request) -> Response:
        query = self.query(IncrementalQuery)
        model = Model(query["reputation"], query["combination"], query["forgetting"])
        member = _named(query["member"], "member")
        observer = _named(query["observer"], "observer") if "observer" in query else self.token.provider
        require(self.token.provider in (None, observer), "This token may ask only on behalf of its provider.")
        if observer == member:
            raise Refusal("Nobody is the judge of their own trust.", field="observer")
        found = opinion(model, member.pk, observer.pk if observer else None)
        names = {"member": member.name, "observer": observer.name if observer else None}
        return Response(IncrementalTrust(found._asdict() | names).data)


class ModelCourse(StrictSerializer):
    name = serializers.CharField()
    explanation = serializers.CharField()
    worst = serializers.FloatField()
    best = serializers.FloatField()
    times = serializers.ListField(child=serializers.IntegerField(), help_text="Seconds since the epoch.")
    values = serializers.ListField(child=serializers.FloatField())


class ModelComparison(StrictSerializer):
    jobs = serializers.IntegerField()
    courses = ModelCourse(many=True)


class Models(AboutMember):
    """Every model's reading of a member's latest jobs."""

    scopes, serializer_class = {"GET": Scope.READ}, ModelComparison

    def get(self, request: Request, id: int) -> Response:
        return Response(ModelComparison(compare(self.member) or Comparison(0, [])).data)


def _named(login: str, field: str) -> Member:
    member = Member.objects.filter(logins__name=login).first()
    if member is None:
        raise Refusal(f"There is no member called {login!r}.", field=field)
    return member
