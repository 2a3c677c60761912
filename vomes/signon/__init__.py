"""Sign-in through an institution's OpenID Connect provider, and the second factor."""
