"""Running a queryset from SQL that Django has compiled once, and not again for each request.

Django takes up to 5 ms to build a query that the database answers in 0.05. Use this only where a page would
otherwise miss its target in docs/performance.md, and name that page beside the call.

`build` is a module-level function from ids or model instances to a queryset. Of an instance it may use only
the id, and it must read the time through `Clock`. A function that breaks either rule is refused.
"""

from collections.abc import Callable
from contextvars import ContextVar
from copy import copy
from dataclasses import dataclass
from datetime import timedelta
from functools import cache
from typing import Any, TypeVar

from django.db import connection, connections
from django.db.models import DateTimeField, Model, QuerySet, Value
from django.utils import timezone

Row = TypeVar("Row")
Build = Callable[..., QuerySet[Any, Any]]

# While a query is compiled, its arguments have this id and the next ones, which no row has.
PLACEHOLDER = 2**62

_is_compiling = ContextVar("is_compiling", default=False)


class Clock(Value):
    """The time at which a query runs, plus an offset, for conditions that are built once and kept."""

    def __init__(self, offset: timedelta = timedelta()) -> None:
        super().__init__(None, output_field=DateTimeField())
        self.offset = offset

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[Any, ...]]:
        return "%s", (self if _is_compiling.get() else self.read(),)

    def read(self) -> object:
        return connection.ops.adapt_datetimefield_value(timezone.now() + self.offset)


def rows(build: Callable[..., QuerySet[Any, Row]], *arguments: Model | int) -> list[Row]:
    """Return what `list(build(*arguments))` does."""
    statement = _compile(build, *map(_kind_of, arguments))
    queryset, compiler = statement.queryset.all(), copy(statement.compiler)
    compiler.connection = connections[compiler.using]  # each thread has its own
    compiler.as_sql = lambda: (statement.sql, statement.bind(arguments))
    vars(queryset.query)["get_compiler"] = lambda *_, **__: compiler
    found = list(queryset)
    if found and isinstance(found[0], Model):
        _attach(found, arguments)
    return found


def first(build: Callable[..., QuerySet[Any, Row]], *arguments: Model | int) -> Row | None:
    """Return the first of `rows`, or None. `build` should limit its query to one."""
    return next(iter(rows(build, *arguments)), None)


def count(build: Build, *arguments: Model | int) -> int:
    """Return what `build(*arguments).count()` does."""
    statement = _compile(_ids_of(build), *map(_kind_of, arguments))
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT COUNT(*) FROM ({statement.sql}) AS found", statement.bind(arguments))
        return int(cursor.fetchone()[0])


@dataclass(frozen=True)
class _Statement:
    queryset: QuerySet[Any, Any]
    compiler: Any
    sql: str
    parameters: tuple[Any, ...]

    def bind(self, arguments: tuple[Model | int, ...]) -> list[Any]:
        # An address can hold a number that is too large for the database.
        given = (each.pk if isinstance(each, Model) else min(each, PLACEHOLDER) for each in arguments)
        ids = dict(enumerate(given, PLACEHOLDER))
        return [each.read() if isinstance(each, Clock) else ids.get(each, each) for each in self.parameters]


@cache
def _compile(build: Build, *kinds: type[Model] | None) -> _Statement:
    def compile_once() -> _Statement:
        # The other fields of these instances are deferred, so reading one fails.
        blanks = (
            kind.from_db(None, ["id"], [pk]) if kind else pk for pk, kind in enumerate(kinds, PLACEHOLDER)
        )
        queryset = build(*blanks)
        compiler = queryset.query.chain().get_compiler(queryset.db)
        return _Statement(queryset, compiler, *compiler.as_sql())

    token = _is_compiling.set(True)
    try:
        statement, again = compile_once(), compile_once()
    finally:
        _is_compiling.reset(token)
    if repr(statement.parameters) != repr(again.parameters):  # psycopg's JSON values cannot be compared
        raise ValueError("The query differs from one call to the next. If it reads the time, use Clock.")
    return statement


@cache
def _ids_of(build: Build) -> Build:
    return lambda *arguments: build(*arguments).order_by().values("pk")


def _kind_of(argument: Model | int) -> type[Model] | None:
    return argument._meta.model if isinstance(argument, Model) else None


def _attach(found: list[Any], arguments: tuple[Model | int, ...]) -> None:
    """Give rows the arguments that they refer to, as a related manager does, so `row.vo` costs no query."""
    for instance in (each for each in arguments if isinstance(each, Model)):
        for field in found[0]._meta.concrete_fields:
            if field.related_model is instance._meta.model:
                for row in found:
                    if getattr(row, field.attname) == instance.pk:
                        field.set_cached_value(row, instance)
