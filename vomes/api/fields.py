"""Serializer parts that take only what the schema says: DRF's own turn "nan" and true into numbers."""

import math
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from django.db import models
from rest_framework import serializers

from vomes.members.models import NAME_LENGTH
from vomes.web.forms import TEXT_LENGTH

LARGEST_KEY = 2**63 - 1


class StrictSerializer(serializers.Serializer[Any]):
    """A JSON object. As input it refuses unknown fields, so that a typing slip is not ignored."""

    def to_internal_value(self, data: Any) -> Any:
        for name in data if isinstance(data, Mapping) else ():
            if name not in self.fields or self.fields[name].read_only:
                raise serializers.ValidationError({name[:NAME_LENGTH]: ["There is no such field to set."]})
        return super().to_internal_value(data)


class StrictFloatField(serializers.FloatField):
    def to_internal_value(self, data: Any) -> float:
        if type(data) not in (int, float) or not math.isfinite(data):
            raise serializers.ValidationError("A finite number is required.")
        return float(data)


class StrictIntegerField(serializers.IntegerField):
    def to_internal_value(self, data: Any) -> int:
        if type(data) not in (int, float):
            self.fail("invalid")
        return super().to_internal_value(data)


class IdField(StrictIntegerField):
    """The id of a row."""

    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=LARGEST_KEY, **options)


class StrictBooleanField(serializers.BooleanField):
    def to_internal_value(self, data: Any) -> bool:
        if not isinstance(data, bool):
            self.fail("invalid")
        return data


class StrictCharField(serializers.CharField):
    """A name, or other short text."""

    longest = NAME_LENGTH

    def __init__(self, **options: Any) -> None:
        options.setdefault("max_length", None if options.get("read_only") else self.longest)
        super().__init__(**options)

    def to_internal_value(self, data: Any) -> str:
        if not isinstance(data, str):
            self.fail("invalid")
        return super().to_internal_value(data)


class ProseField(StrictCharField):
    """A few sentences: a purpose, a reason or a note."""

    longest = TEXT_LENGTH


class BoundedDateTimeField(serializers.DateTimeField):
    """An ISO 8601 time between 1970 and 2200, which leaves room for date arithmetic."""

    def to_internal_value(self, value: Any) -> datetime:
        moment = super().to_internal_value(value)
        if not datetime(1970, 1, 1, tzinfo=UTC) <= moment < datetime(2200, 1, 1, tzinfo=UTC):
            raise serializers.ValidationError("A time between 1970 and 2200 is required.")
        return moment


class StrictModelSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    """Takes its fields from a model, in their strict kinds."""

    serializer_field_mapping = serializers.ModelSerializer.serializer_field_mapping | {
        models.BooleanField: StrictBooleanField,
        models.FloatField: StrictFloatField,
        models.PositiveIntegerField: StrictIntegerField,
        models.PositiveSmallIntegerField: StrictIntegerField,
    }


class WithReason(StrictSerializer):
    reason = ProseField(help_text="The member reads it, and the audit log keeps it.")


class WithOptionalReason(StrictSerializer):
    reason = ProseField(default="", allow_blank=True)


class MemberBrief(StrictSerializer):
    id = serializers.IntegerField()
    name = serializers.CharField()
    full_name = serializers.CharField()
