"""OAuth 2's client-credentials grant. The client's secret is a site's token, and its id is free.

An access token only names the token behind it, which is checked again on each request. So it has that token's
reach, and ends with it. It is a JWT because DIRAC reads the expiry from it.
"""

import base64
import time
from typing import Any, NamedTuple, cast

import jwt
from django.conf import settings
from django.db.models import Q
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe
from oauthlib.common import Request
from oauthlib.oauth2 import BackendApplicationServer, OAuth2Error, RequestValidator

from vomes.api.models import Scope, Token
from vomes.api.tokens import MARK, Unauthenticated, authorize, authorize_again
from vomes.errors import Refusal
from vomes.web.access import public

SCOPE = "scim:read"
# DIRAC asks for a token that has an hour left.
LIFE_SECONDS = 2 * 3600
ALGORITHM = "HS256"


class _Validator(RequestValidator):
    def authenticate_client(self, request: Request, *args: Any, **kwargs: Any) -> bool:
        try:
            token = authorize(_client_secret(request), Scope.EXPORT)
        except Refusal:
            return False
        request.client = _Client(request.client_id or str(token.pk), token)
        return True

    def validate_grant_type(self, *args: Any, **kwargs: Any) -> bool:
        return True  # the server knows no other

    def get_default_scopes(self, *args: Any, **kwargs: Any) -> list[str]:
        return [SCOPE]

    def validate_scopes(
        self, client_id: str, scopes: list[str], client: Any, request: Request, *args: Any, **kwargs: Any
    ) -> bool:
        """Grant the one scope that there is, to a client that asks for it among others too."""
        request.scopes = [SCOPE]
        return SCOPE in scopes

    def save_bearer_token(self, *args: Any, **kwargs: Any) -> None:
        """Store nothing: the token is signed."""


class _Client(NamedTuple):
    client_id: str
    token: Token


def _client_secret(request: Request) -> str:
    scheme, _, credentials = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "basic":
        return request.client_secret or ""
    try:
        return base64.b64decode(credentials).decode().rpartition(":")[2]
    except ValueError:
        return ""


def _access_token(request: Request) -> str:
    token = cast(_Client, request.client).token
    claims = {
        "iss": settings.VOMES_URL,
        "sub": str(token.pk),
        "prefix": token.prefix,  # tells it from a token that gets the same id after a restore
        "scope": SCOPE,
        "exp": int(time.time()) + LIFE_SECONDS,
    }
    return jwt.encode(claims, _signing_key(), ALGORITHM)


def _signing_key() -> str:
    return salted_hmac("vomes.exports.iam", "access tokens", algorithm="sha256").hexdigest()


def authorize_client(secret: str, scope: Scope) -> Token:
    """Return the site's token behind an access token. The site's token itself is accepted too."""
    if not secret or secret.startswith(MARK):
        return authorize(secret, scope)
    try:
        claims = jwt.decode(secret, _signing_key(), [ALGORITHM])
    except jwt.InvalidTokenError:
        raise Unauthenticated("This access token is not known, or has expired.") from None
    return authorize_again(Q(pk=claims["sub"], prefix=claims["prefix"]), scope)


@csrf_exempt
@require_POST
def token(request: HttpRequest) -> HttpResponse:
    server = BackendApplicationServer(_Validator(), _access_token, LIFE_SECONDS)
    headers = {"Authorization": request.headers.get("Authorization", "")}
    try:
        address = settings.VOMES_URL + request.path
        headers, body, status = server.create_token_response(
            address, "POST", request.POST.urlencode(), headers
        )
    except OAuth2Error as error:
        headers, body, status = error.headers, error.json, error.status_code
    return HttpResponse(body, status=status, headers=headers)


@public
@require_safe
def metadata(request: HttpRequest) -> HttpResponse:
    return JsonResponse(
        {
            "issuer": settings.VOMES_URL,
            "token_endpoint": settings.VOMES_URL + reverse("exports:token"),
            "token_endpoint_auth_methods_supported": ["client_secret_basic", "client_secret_post"],
            "grant_types_supported": ["client_credentials"],
            "response_types_supported": [],
            "scopes_supported": [SCOPE],
        }
    )
