"""The operator can require one-time codes of all who administer anything, operators included."""

from collections.abc import Callable, Sequence
from typing import Any

from allauth.mfa.models import Authenticator
from allauth.mfa.utils import is_mfa_enabled
from django.contrib import messages
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from vomes.members.models import Account, Infrastructure

DEMAND = "Administrators here must use one-time codes. Set them up to carry on."


def must_use_codes(account: Account) -> bool:
    return Infrastructure.current().requires_second_factor and (
        account.is_operator or account.member.administrations.exists()
    )


class SecondFactorMiddleware(MiddlewareMixin):
    """Until such a person has set up codes, their session opens only the pages that sign-in needs."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: Sequence[Any], kwargs: dict[str, Any]
    ) -> HttpResponse | None:
        account = request.user
        if not isinstance(account, Account) or request.path_info.startswith("/accounts/"):
            return None
        if not must_use_codes(account) or is_mfa_enabled(account, [Authenticator.Type.TOTP]):
            return None
        if request.path_info.startswith("/api/v1/"):
            return JsonResponse({"detail": DEMAND}, status=403)
        messages.warning(request, DEMAND)
        return redirect("mfa_activate_totp")
