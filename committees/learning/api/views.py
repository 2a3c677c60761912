from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from committees.api.stances import ForRepresentative
from committees.learning import lessons
from committees.learning.api import serializers
from committees.learning.models import Lesson
from committees.learning.neighbours import comparisons
from committees.learning.tables import ClassifiedMember, table_of
from committees.models import Opinion
from committees.permissions import require_impartial, sees_cases, visible_verdicts
from vomes.api.base import ListView
from vomes.api.models import Holder
from vomes.members.models import Member
from vomes.organizations.models import VO


class LearningTable(ForRepresentative, ListView):
    """The learning table of the representative whose token this is."""

    queryset = Lesson.objects.none()
    serializer_class = serializers.LearningRow

    def get(self, request: Request, **route: object) -> Response:
        table = table_of(self.representative)
        members = Member.objects.in_bulk([row.member_id for row in table])
        page = self.paginate_queryset([_shown(row, members[row.member_id]) for row in table])
        return self.get_paginated_response(serializers.LearningRow(page, many=True).data)


class LearningTableRow(ForRepresentative):
    @extend_schema(request=serializers.LearningCorrection, responses={204: None})
    def put(self, request: Request, vo: str, member: int) -> Response:
        """Correct a row of your learning table."""
        lessons.correct(self.actor, self.representative, member, **self.body(serializers.LearningCorrection))
        return Response(status=204)

    @extend_schema(responses={204: None})
    def delete(self, request: Request, vo: str, member: int) -> Response:
        """Drop your correction or opinion from the table."""
        lessons.forget(self.actor, self.representative, member)
        return Response(status=204)


class VerdictNeighbours(ListView):
    """Each representative's neighbours that decided a verdict. Empty if another judge gave it."""

    open_to = {Holder.PERSON}
    queryset = Lesson.objects.none()
    serializer_class = serializers.LearningComparison

    def may_enter(self, vo: VO) -> bool:
        return sees_cases(self.actor, vo)

    def get(self, request: Request, **route: object) -> Response:
        verdict = get_object_or_404(visible_verdicts(self.actor, self.vo), pk=route["id"])
        require_impartial(self.actor, verdict.member)
        seats = [
            {
                "representative": each.seat.member,
                "neighbours": [near._asdict() | {"member": member} for near, member in each.neighbours],
            }
            for each in comparisons(verdict)
        ]
        page = self.paginate_queryset(seats)
        return self.get_paginated_response(serializers.LearningComparison(page, many=True).data)


def _shown(row: ClassifiedMember, member: Member) -> dict[str, object]:
    degrees = dict(zip(Opinion.Judgment.values, row.degrees, strict=True))
    return {
        "member": member,
        "judgment": row.judgment,
        "origin": row.origin,
        **row.outcomes._asdict(),
        **degrees,
    }
