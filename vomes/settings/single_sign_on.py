"""Sign-in through an institution's OpenID Connect provider, the second factor, and entitlements."""

import re
import sys

import environ

_env = environ.Env()

_PROVIDER = {name: _env.str(name, "") for name in ("OIDC_ISSUER", "OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET")}
if any(_PROVIDER.values()) and not all(_PROVIDER.values()):
    sys.exit(
        f"Single sign-on also needs {' and '.join(name for name, value in _PROVIDER.items() if not value)}."
    )
# Whoever could tamper with the provider's answers could sign in as anyone.
_SAFE_ISSUER = r"https://|http://(127\.0\.0\.1|localhost|\[::1\])(:\d+)?(/|$)"
if _PROVIDER["OIDC_ISSUER"] and not re.match(_SAFE_ISSUER, _PROVIDER["OIDC_ISSUER"]):
    sys.exit("OIDC_ISSUER must start with https://, unless it is on this machine.")

_APP = {
    "provider_id": "institution",
    "name": _env.str("OIDC_NAME", "your institution"),
    "client_id": _PROVIDER["OIDC_CLIENT_ID"],
    "secret": _PROVIDER["OIDC_CLIENT_SECRET"],
    "settings": {"server_url": _PROVIDER["OIDC_ISSUER"].rstrip("/"), "oauth_pkce_enabled": True},
}
SOCIALACCOUNT_PROVIDERS = {"openid_connect": {"APPS": [_APP] if _PROVIDER["OIDC_ISSUER"] else []}}
# allauth matches only the addresses that the provider marks as verified.
SOCIALACCOUNT_EMAIL_AUTHENTICATION = True
SOCIALACCOUNT_EMAIL_AUTHENTICATION_AUTO_CONNECT = True

MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
# A code typed just as it changes still counts.
MFA_TOTP_TOLERANCE = 1

VOMES_ENTITLEMENT_NAMESPACE = _env.str("VOMES_ENTITLEMENT_NAMESPACE", "")
VOMES_ENTITLEMENT_AUTHORITY = _env.str("VOMES_ENTITLEMENT_AUTHORITY", "")
if not re.fullmatch(r"(urn(:[^\s:#]+){2,})?", VOMES_ENTITLEMENT_NAMESPACE):
    sys.exit("VOMES_ENTITLEMENT_NAMESPACE must look like urn:geant:example.org.")
