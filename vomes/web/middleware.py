from collections.abc import Callable, Sequence
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin

from vomes.errors import Forbidden, Refusal
from vomes.web.responses import back

OUR_PACKAGES = ("vomes.", "reputation.", "committees.")
RESERVED_STACK_SLOTS = 2**14

Handler = Callable[[HttpRequest], HttpResponse]


def reserve_stack(get_response: Handler) -> Handler:
    """Run each request in one large block of the interpreter's stack.

    CPython maps that stack in blocks of 16 KB, and unmaps each as soon as it is empty. A template's loop that
    happens to straddle two blocks does so on every call: in the benchmark, that doubled a page's time.
    A frame too large for a block gets a larger one, whose spare half the frames above it then use.
    """

    def handle(request: HttpRequest) -> HttpResponse:
        return get_response(request)

    handle.__code__ = handle.__code__.replace(co_stacksize=RESERVED_STACK_SLOTS)
    return handle


class RefusalMiddleware(MiddlewareMixin):
    """Denies our pages that state no access rule, and shows the refusals that no form has caught."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: Sequence[Any], kwargs: dict[str, Any]
    ) -> None:
        # Class-based views are the API's and allauth's, which bring their own permissions.
        is_page = view.__module__.startswith(OUR_PACKAGES) and not hasattr(view, "csrf_exempt")
        if is_page and not hasattr(view, "view_class") and not hasattr(view, "access_rule"):
            raise PermissionDenied("This page states no access rule.")

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if isinstance(exception, Forbidden):
            return render(request, "403.html", {"exception": exception}, status=403)
        if not isinstance(exception, Refusal):
            return None
        if request.method != "POST":
            return render(request, "400.html", {"exception": exception}, status=400)
        messages.error(request, str(exception))
        return back(request)
