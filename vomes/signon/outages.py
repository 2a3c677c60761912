import logging

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.deprecation import MiddlewareMixin
from requests import RequestException

logger = logging.getLogger(__name__)


class ProviderOutageMiddleware(MiddlewareMixin):
    """Shows a page when the provider's discovery document cannot be fetched, which allauth does not."""

    def process_exception(self, request: HttpRequest, exception: Exception) -> HttpResponse | None:
        if not isinstance(exception, RequestException) or not request.path.startswith("/accounts/oidc/"):
            return None
        logger.warning("The sign-on provider did not answer: %s", exception)
        return render(request, "socialaccount/authentication_error.html", status=502)
