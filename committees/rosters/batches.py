from collections.abc import Iterable, Iterator
from typing import TypeVar

from django.db.models import Model, QuerySet

from vomes.members.directory import BATCH

ModelT = TypeVar("ModelT", bound=Model)
RowT = TypeVar("RowT")


def batches(
    rows: QuerySet[ModelT, RowT], field: str, values: Iterable[object]
) -> Iterator[QuerySet[ModelT, RowT]]:
    """The rows whose field is among the values, in queries that stay within SQLite's limit on parameters."""
    wanted = list(dict.fromkeys(values))
    for start in range(0, len(wanted), BATCH):
        yield rows.filter(**{f"{field}__in": wanted[start : start + BATCH]})


def among(rows: QuerySet[ModelT, RowT], field: str, values: Iterable[object]) -> list[RowT]:
    return [row for batch in batches(rows, field, values) for row in batch]
