"""Filters that many lists share."""

from collections.abc import Sequence
from typing import Any

import django_filters
from django import forms
from django.db.models import F, OrderBy, QuerySet
from drf_spectacular.utils import extend_schema_field

from vomes.api.fields import LARGEST_KEY
from vomes.db.text import search


class Search(django_filters.CharFilter):  # type: ignore[misc]
    """Keeps the rows that hold each word in one of the fields, whatever its case and accents."""

    def __init__(self, fields: Sequence[str], **options: Any) -> None:
        super().__init__(**options)
        self.fields = fields

    def filter(self, rows: QuerySet[Any], text: str) -> QuerySet[Any]:
        return search(rows, self.fields, text)


@extend_schema_field({"type": "integer", "minimum": 1, "maximum": LARGEST_KEY})
class ByKey(django_filters.Filter):  # type: ignore[misc]
    field_class = forms.IntegerField

    def __init__(self, field_name: str | None = None, **options: Any) -> None:
        super().__init__(field_name, min_value=1, max_value=LARGEST_KEY, **options)


class Ordering(django_filters.OrderingFilter):  # type: ignore[misc]
    """Rows without a value come last, on either database."""

    def get_ordering_value(self, param: str) -> OrderBy:
        field = self.param_map[param.removeprefix("-")]
        return OrderBy(F(field), descending=param.startswith("-"), nulls_last=True)
