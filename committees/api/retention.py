"""The retention period of job records."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from committees.judging.retention import propose_retention, set_retention
from committees.models import Outcome
from reputation.models import Retention
from vomes.api.base import READ_AND_MANAGE, ApiView
from vomes.api.fields import StrictIntegerField, StrictSerializer


class RetentionChange(StrictSerializer):
    before = serializers.ChoiceField(Outcome.choices)
    after = serializers.ChoiceField(Outcome.choices)
    count = serializers.IntegerField()


class RetentionPreview(StrictSerializer):
    before = serializers.DateField(help_text="Jobs that ended before this day, UTC, would be deleted.")
    jobs = serializers.IntegerField()
    expiring = serializers.IntegerField()
    verdicts = serializers.IntegerField(help_text="On members and waiting applicants. 0 if nothing expires.")
    changed = serializers.IntegerField()
    changes = RetentionChange(many=True)


class RetentionState(StrictSerializer):
    months = serializers.IntegerField(allow_null=True)
    cutoff = serializers.DateTimeField(allow_null=True)
    proposed_months = serializers.IntegerField(allow_null=True)
    preview = RetentionPreview(allow_null=True, help_text="Of `proposed_months`, once a worker has made it.")


class NewRetention(StrictSerializer):
    months = StrictIntegerField(allow_null=True, help_text="Null keeps job records for ever.")


class ProposedRetention(StrictSerializer):
    months = StrictIntegerField()


class RetentionPeriod(ApiView):
    scopes, serializer_class, body_serializer = READ_AND_MANAGE, RetentionState, NewRetention

    def get(self, request: Request) -> Response:
        """Show how long job records are kept, and the latest preview."""
        return Response(_state())

    def put(self, request: Request) -> Response:
        """Set the period. One that is new or shorter answers 409 until it has been previewed."""
        set_retention(self.actor, self.validated_body()["months"])
        return Response(_state())


class PreviewRetention(ApiView):
    scopes, body_serializer = READ_AND_MANAGE, ProposedRetention

    @extend_schema(responses={202: RetentionState})
    def post(self, request: Request) -> Response:
        """Have a worker find out what a period would delete and change. Read the result at `retention/`."""
        propose_retention(self.actor, self.validated_body()["months"])
        return Response(_state(), status=202)


def _state() -> dict[str, object]:
    current = Retention.current()
    return RetentionState(
        {**vars(current), "cutoff": current.cutoff, "preview": current.preview or None}
    ).data
