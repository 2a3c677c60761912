"""An identity is an issuer and a subject: two providers may give the same `sub` to different people."""

import hashlib
from collections.abc import Mapping
from typing import Any

from allauth.socialaccount.models import SocialAccount
from django.conf import settings

from vomes.members.models import Account

# The length of allauth's `SocialAccount.uid`.
UID_LENGTH = 191


def configured_issuer() -> str:
    """Return OIDC_ISSUER, or an empty string without single sign-on."""
    apps: Any = settings.SOCIALACCOUNT_PROVIDERS["openid_connect"]["APPS"]
    return str(apps[0]["settings"]["server_url"]) if apps else ""


def identity_key(extra_data: Mapping[str, Any], subject: str) -> str:
    """Return the `uid` to store. The result is stored, so this must never change."""
    issuer = extra_data.get("id_token", {}).get("iss") or configured_issuer()
    key = f"{issuer.rstrip('/')} {subject}"
    return key if len(key) <= UID_LENGTH else hashlib.sha256(key.encode()).hexdigest()


def claims_of(extra_data: Mapping[str, Any]) -> dict[str, Any]:
    return {**extra_data.get("id_token", {}), **extra_data.get("userinfo", {})}


def is_connected(account: Account) -> bool:
    """Return whether the account has an identity at today's issuer."""
    identities = SocialAccount.objects.filter(user=account).values_list("extra_data", flat=True)
    issuers = {each.get("id_token", {}).get("iss", "").rstrip("/") for each in identities}
    return bool(issuers) and configured_issuer() in issuers
