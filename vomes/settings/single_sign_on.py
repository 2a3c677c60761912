"""Sign-in through an institution's OpenID Connect provider, the second factor, and entitlements."""

import re

from django.core.exceptions import ImproperlyConfigured

from vomes.settings.environment import text

# Whoever could tamper with the provider's answers could sign in as anyone.
_SAFE_ISSUER = r"https://|http://(127\.0\.0\.1|localhost|\[::1\])(:\d+)?(/|$)"


def _providers() -> list[dict[str, object]]:
    issuer, client_id, secret = text("OIDC_ISSUER"), text("OIDC_CLIENT_ID"), text("OIDC_CLIENT_SECRET")
    if not (issuer or client_id or secret):
        return []
    if not (issuer and client_id and secret):
        raise ImproperlyConfigured("Set all of OIDC_ISSUER, OIDC_CLIENT_ID and OIDC_CLIENT_SECRET, or none.")
    if not re.match(_SAFE_ISSUER, issuer):
        raise ImproperlyConfigured("OIDC_ISSUER must start with https://, unless it is on this machine.")
    provider: dict[str, object] = {
        "provider_id": "institution",
        "name": text("OIDC_NAME", "your institution"),
        "client_id": client_id,
        "secret": secret,
        "settings": {"server_url": issuer.rstrip("/"), "oauth_pkce_enabled": True},
    }
    return [provider]


SOCIALACCOUNT_ADAPTER = "vomes.signon.adapters.SignOnAdapter"
SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": _providers()}}
# allauth matches only the addresses that the provider marks as verified.
SOCIALACCOUNT_EMAIL_AUTHENTICATION = True
SOCIALACCOUNT_EMAIL_AUTHENTICATION_AUTO_CONNECT = True

MFA_ADAPTER = "vomes.signon.adapters.CodesAdapter"
MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
# A code typed just as it changes still counts.
MFA_TOTP_TOLERANCE = 1

VOMES_ENTITLEMENT_NAMESPACE = text("VOMES_ENTITLEMENT_NAMESPACE")
VOMES_ENTITLEMENT_AUTHORITY = text("VOMES_ENTITLEMENT_AUTHORITY")
if not re.fullmatch(r"(urn(:[^\s:#]+){2,})?", VOMES_ENTITLEMENT_NAMESPACE):
    raise ImproperlyConfigured("VOMES_ENTITLEMENT_NAMESPACE must look like urn:geant:example.org.")
