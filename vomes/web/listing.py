"""Search, filters, sorting and paging, the same on every list."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import Expression, F, OrderBy, Q, QuerySet, Value
from django.db.models.functions import Coalesce, NullIf
from django.http import HttpRequest

from vomes.db import text

PAGE_SIZE = 25


@dataclass(frozen=True)
class Filter:
    """A drop-down. `choices` maps each value to its label and condition."""

    name: str
    label: str
    choices: Mapping[str, tuple[str, Q]]
    default: str = ""

    def chosen(self, request: HttpRequest) -> str:
        value = request.GET.get(self.name, self.default)
        return value if value in self.choices else ""


@dataclass(frozen=True)
class Listing:
    """A list's search, filters, sorting and paging.

    `sorts` maps a name in the address to a field. `order` is the field to sort by until one is picked.
    """

    search: Sequence[str] = ()
    filters: Sequence[Filter] = ()
    sorts: Mapping[str, str | Expression] = field(default_factory=dict)
    order: str | Expression = "id"
    size: int = PAGE_SIZE

    def narrow(self, request: HttpRequest, rows: QuerySet[Any]) -> QuerySet[Any]:
        """Return all the rows that the request asks for, in order: what a CSV export holds."""
        if self.search:
            rows = text.search(rows, self.search, request.GET.get("q", ""))
        for drop_down in self.filters:
            if value := drop_down.chosen(request):
                rows = rows.filter(drop_down.choices[value][1])
        # The key breaks ties, so that no row appears on two pages.
        return rows.order_by(self._ordering(request.GET.get("sort", "")), "pk")

    def page(self, request: HttpRequest, rows: QuerySet[Any]) -> "ListPage":
        return self.page_of(request, self.narrow(request, rows))

    def page_of(self, request: HttpRequest, rows: QuerySet[Any] | list[Any]) -> "ListPage":
        """Return the requested page of rows that are already chosen and in order."""
        page = Paginator(rows, self.size).get_page(request.GET.get("page"))
        filters = [(drop_down, drop_down.chosen(request)) for drop_down in self.filters]
        is_narrowed = bool(request.GET.get("q")) or any(value != each.default for each, value in filters)
        return ListPage(list(page), page, bool(self.search), filters, is_narrowed)

    def _ordering(self, sort: str) -> Expression | str:
        name = self.sorts.get(sort.removeprefix("-"))
        if name is None:
            return self.order
        return OrderBy(
            F(name) if isinstance(name, str) else name, descending=sort.startswith("-"), nulls_last=True
        )


@dataclass(frozen=True)
class ListPage:
    """What the `list_table` tag draws."""

    rows: list[Any]
    page: Page[Any]
    is_searchable: bool
    filters: list[tuple[Filter, str]]
    is_narrowed: bool


def shown_name(member: str = "") -> Expression:
    """Return what sorts members by the name that pages show. `member` is the path to them, if any."""
    path = f"{member}__" if member else ""
    return text.Folded(Coalesce(NullIf(f"{path}full_name", Value("")), f"{path}name"))
