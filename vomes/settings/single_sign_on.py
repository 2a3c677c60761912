"""Sign-in through an institution's OpenID Connect provider, and the second factor."""

MFA_SUPPORTED_TYPES = ["totp", "recovery_codes"]
