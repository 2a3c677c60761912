from typing import Any

from django.db.models import QuerySet
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from vomes.errors import Refusal

MOST_ROWS = 1000


class Paging(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    page_size_query_description = f"Rows on a page: {page_size} unless given, and at most {MOST_ROWS}."
    invalid_page_message = "There is no such page."
    last_page_strings = ()

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> list[Any] | None:
        if isinstance(queryset, QuerySet) and not queryset.query.group_by:
            # The key breaks ties, so that no row appears on two pages.
            queryset = queryset.order_by(*(queryset.query.order_by or queryset.model._meta.ordering), "pk")
        return super().paginate_queryset(queryset, request, view)

    def get_page_size(self, request: Request) -> int:
        text = request.query_params.get("page_size", str(self.page_size))
        if not (text.isdecimal() and len(text) < 10 and 1 <= int(text) <= MOST_ROWS):
            raise Refusal(f"A page holds from 1 to {MOST_ROWS} rows.", field="page_size")
        return int(text)

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        page, size = super().get_schema_operation_parameters(view)
        page["schema"] |= {"minimum": 1}
        size["schema"] |= {"minimum": 1, "maximum": MOST_ROWS}
        return [page, size]
