"""The operator can require one-time codes of all who administer anything, operators included."""

from collections.abc import Callable, Sequence
from typing import Any

from allauth.mfa.models import Authenticator
from allauth.mfa.utils import is_mfa_enabled
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.deprecation import MiddlewareMixin

from vomes.audit.log import record
from vomes.errors import Conflict
from vomes.mail.outbox import queue_mail
from vomes.members.actors import Actor, require
from vomes.members.models import Account, Infrastructure


@transaction.atomic
def reset_second_factor(actor: Actor, account: Account) -> None:
    """Turn off the codes of someone who has lost both their device and their recovery codes."""
    require(actor.is_operator)
    deleted, _ = Authenticator.objects.filter(user=account).delete()
    if not deleted:
        raise Conflict(f"{account.email} has no one-time codes.")
    record(actor, "second_factor.removed", "Turned off one-time codes", subject=account.member)
    queue_mail(account.member.email, "account_notice", {"event": "totp_deactivated"})


class SecondFactorMiddleware(MiddlewareMixin):
    """Until such a person has set up codes, their session opens only the pages that they need for that."""

    def process_view(
        self, request: HttpRequest, view: Callable[..., Any], args: Sequence[Any], kwargs: dict[str, Any]
    ) -> HttpResponse | None:
        rule = getattr(view, "access_rule", None)
        if rule is None or not isinstance(account := request.user, Account):
            return None
        if not Infrastructure.during(request).requires_second_factor:
            return None
        has_power = account.is_operator or account.member.administrations.exists()
        if not has_power or is_mfa_enabled(account, [Authenticator.Type.TOTP]):
            return None
        messages.warning(request, "Administrators here must use one-time codes. Set them up to carry on.")
        return redirect("mfa_activate_totp")
