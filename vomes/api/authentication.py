"""DRF's side of tokens: who is calling, and whether a route opens for them."""

from typing import TYPE_CHECKING

from rest_framework.authentication import BaseAuthentication
from rest_framework.permissions import BasePermission
from rest_framework.request import Request

from vomes.api.models import Scope, Token
from vomes.api.tokens import bearer_secret, identify, require_scope

if TYPE_CHECKING:
    from rest_framework.views import APIView


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[None, Token]:
        return None, identify(bearer_secret(request))


class HasScope(BasePermission):
    """A method for which the view names no scope is denied."""

    def has_permission(self, request: Request, view: "APIView") -> bool:
        if request.method not in view.allowed_methods:
            return True  # Nothing will run: DRF answers 405.
        scope = needed_scope(view, str(request.method))
        if scope is None or not isinstance(request.auth, Token):
            return False
        require_scope(request.auth, scope)
        return True


def needed_scope(view: "APIView", method: str) -> Scope | None:
    scopes: dict[str, Scope] = getattr(view, "scopes", {})
    return scopes.get("GET" if method == "HEAD" else method)
