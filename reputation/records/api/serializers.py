from datetime import UTC, datetime
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from reputation.models import Interaction
from vomes.api.fields import StrictCharField, StrictSerializer

OUTCOMES = {quality.value: quality.name.lower() for quality in Interaction.Quality}


@extend_schema_field({"oneOf": [{"type": "string", "minLength": 1}, {"type": "number"}]})
class Cell(serializers.CharField):
    """Text or a number, handed on as text to the reader that tables use."""


class JobReport(StrictSerializer):
    id = Cell(
        required=False,
        allow_null=True,
        help_text="The provider's own number for the job. Without it, the job is known by its content.",
    )
    user = StrictCharField()
    provider = StrictCharField()
    finished = Cell(help_text="ISO 8601, in UTC unless it has an offset, or epoch seconds.")
    requested = Cell(required=False, allow_null=True, help_text="Seconds, H:MM:SS or D-HH:MM:SS.")
    actual = Cell(help_text="The run time, written like `requested`.")
    outcome = StrictCharField(
        help_text="completed, failed, timeout, cancelled, node_fail, or a usual synonym."
    )
    vo = StrictCharField(required=False, allow_null=True, allow_blank=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        return {column: text for column, text in attrs.items() if text is not None}


class JobReportCounts(StrictSerializer):
    imported = serializers.IntegerField(help_text="Jobs that were new.")
    duplicates = serializers.IntegerField(help_text="Jobs that were stored already.")
    differing = serializers.IntegerField(help_text="Duplicates that contradict the stored job, which stands.")
    in_time = serializers.IntegerField()
    late = serializers.IntegerField()
    failed = serializers.IntegerField()
    skipped = serializers.DictField(child=serializers.IntegerField(), help_text="Counts by reason.")


class StoredJob(StrictSerializer):
    id = serializers.CharField(source="job_id")
    site = serializers.CharField(source="site.name")
    user = serializers.CharField(source="user.name")
    provider = serializers.CharField(source="provider.name")
    finished = serializers.SerializerMethodField()
    requested = serializers.IntegerField(help_text="Seconds.")
    actual = serializers.IntegerField(help_text="Seconds.")
    outcome = serializers.SerializerMethodField(help_text="in_time, late or failed.")
    provider_fault = serializers.BooleanField(
        help_text="The machine failed, which the user is not blamed for."
    )
    vo = serializers.CharField()

    def get_finished(self, job: Interaction) -> datetime:
        return datetime.fromtimestamp(job.finished, UTC)

    def get_outcome(self, job: Interaction) -> str:
        return OUTCOMES[job.quality]
