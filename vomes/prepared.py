"""Queries that Django builds once. It takes several times as long to build one as the database to answer."""

from collections.abc import Callable
from functools import cache, wraps
from itertools import count
from typing import Any, TypeVar

from django.db.models import Model, QuerySet

ModelT = TypeVar("ModelT", bound=Model)

# While the query is built, its arguments are this number and the next ones, which no row has as its id.
STAND_IN = 2**62


def prepared(build: Callable[..., QuerySet[ModelT]]) -> Callable[..., list[ModelT]]:
    """For a function from ids to a queryset, which must neither select_related nor read the clock."""

    @cache
    def compiled(arguments: int) -> tuple[type[ModelT], str, tuple[Any, ...]]:
        rows = build(*range(STAND_IN, STAND_IN + arguments))
        return rows.model, *rows.query.sql_with_params()

    @wraps(build)
    def run(*ids: int) -> list[ModelT]:
        model, query, parameters = compiled(len(ids))
        given = dict(zip(count(STAND_IN), ids))
        return list(model._default_manager.raw(query, [given.get(each, each) for each in parameters]))

    return run
