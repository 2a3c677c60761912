"""API clients that hold a real token."""

from django.utils import timezone
from rest_framework.test import APIClient

from tests.cast import acting
from vomes.api.tokens import issue_token
from vomes.members.actors import COMMAND_LINE


def make_secret(*scopes, by=None, **binding):
    """`by` is the member who makes the token; without one it comes from the command line."""
    token, secret = issue_token(acting(by) if by else COMMAND_LINE, "test", scopes, **binding)
    # Already noted as used, so that a first request takes as many queries as a second.
    token.last_used_at = timezone.now()
    token.save()
    return secret


def api_client(*scopes, by=None, **binding):
    client = APIClient()
    client.default_format = "json"
    client.credentials(HTTP_AUTHORIZATION=f"Bearer {make_secret(*scopes, by=by, **binding)}")
    return client


def fault(response):
    """The status of an error, and the item and field that it names first."""
    detail = next(iter(response.json()["details"]), {})
    return response.status_code, detail.get("item"), detail.get("field")
