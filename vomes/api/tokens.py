"""Issuing, revoking and checking bearer tokens."""

import hashlib
import secrets
from collections.abc import Iterable
from datetime import timedelta

from django.db import transaction
from django.db.models import Q
from django.http import HttpRequest
from django.utils import timezone

from vomes.api.models import SCOPES_OF, SITE_SCOPES, Holder, Scope, Token
from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.members.actors import Actor, require
from vomes.members.models import Member
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers

NAME_LENGTH = 100
MOST_DAYS = 3650
# Lets people, and scanners of leaked secrets, recognise one.
MARK = "vomes_"
# A write for every request would queue readers behind an import.
USE_NOTED_EVERY = timedelta(minutes=15)


class Unauthenticated(Refusal):
    """There is no token, or none that still works."""


@transaction.atomic
def issue_token(
    actor: Actor,
    name: str,
    scopes: Iterable[str],
    *,
    vo: VO | None = None,
    provider: Member | None = None,
    days: int | None = None,
) -> tuple[Token, str]:
    """Store a token, and return it with its secret, which cannot be read again."""
    require(actor.is_operator or (actor.member is not None and actor.only_vo_id is None))
    require(administers(actor, vo) if vo else actor.is_operator or provider is None)
    secret = MARK + secrets.token_hex(32)
    wanted = {str(scope) for scope in scopes}
    is_for_site = wanted <= SITE_SCOPES if vo else provider is not None and Scope.EXPORT in wanted
    token = Token(
        name=name.strip(),
        digest=_digest(secret),
        prefix=secret[: len(MARK) + 6],
        scopes=sorted(wanted),
        owner=actor.member.account if actor.member and not is_for_site else None,
        made_by=actor.member,
        made_by_operator=actor.is_operator,
        vo=vo,
        provider=provider,
    )
    _check(token, days)
    token.expires_at = token.created_at + timedelta(days=days) if days else None
    token.save()
    after = {"token": token.name, "scopes": " ".join(token.scopes), "expires_at": token.expires_at}
    record(actor, "token.issued", "Issued a token", vo=vo, subject=provider, after=after)
    return token, secret


def _check(token: Token, days: int | None) -> None:
    if not 0 < len(token.name) <= NAME_LENGTH or not token.name.isprintable():
        raise Refusal(f"A token's name is one line of 1 to {NAME_LENGTH} characters.", field="name")
    if token.vo and token.provider:
        raise Refusal("A token is bound to one VO or to one provider, not both.", field="provider")
    if token.provider and not token.provider.is_provider:
        raise Refusal(f"{token.provider.name} is not a provider.", field="provider")
    allowed = SCOPES_OF[token.holder]
    if not token.scopes or not set(token.scopes) <= set(allowed):
        raise Refusal(f"This token's scopes must be among: {', '.join(allowed)}.", field="scopes")
    if days is not None and not 1 <= days <= MOST_DAYS:
        raise Refusal(f"A token lasts from 1 to {MOST_DAYS} days, or until it is revoked.", field="days")


@transaction.atomic
def revoke_token(actor: Actor, token: Token) -> None:
    is_own = token.owner is not None and actor.is_member(token.owner.member)
    require(is_own or (administers(actor, token.vo) if token.vo else actor.is_operator))
    lock(token)
    if token.revoked_at:
        raise Conflict("This token has already been revoked.")
    token.revoked_at = timezone.now()
    token.save(update_fields=["revoked_at"])
    before = {"token": token.name}
    record(actor, "token.revoked", "Revoked a token", vo=token.vo, subject=token.provider, before=before)


def bearer_secret(request: HttpRequest) -> str:
    """Return the secret in the Authorization header, or an empty string."""
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    return secret.strip() if scheme.lower() == "bearer" else ""


def authorize(secret: str, scope: Scope, vo: VO | None = None) -> Token:
    """Return the token for a view outside DRF, or raise Unauthenticated (401) or Forbidden (403)."""
    token = _allowed(identify(secret), scope)
    require(vo is None or administers(token.actor, vo), "This token does not reach this VO.")
    return token


def authorize_again(found_by: Q, scope: Scope) -> Token:
    """Check a token as `authorize` does, for a caller who has shown its secret before."""
    return _allowed(_live_token(found_by), scope)


def _allowed(token: Token, scope: Scope) -> Token:
    require_scope(token, scope)
    require(token.holder is not Holder.AGENT, "A site agent's token reaches only its site's logins.")
    return token


def identify(secret: str) -> Token:
    if not secret:
        raise Unauthenticated("Send a token in the header “Authorization: Bearer TOKEN”.")
    return _live_token(Q(digest=_digest(secret)))


def _live_token(found_by: Q) -> Token:
    token = Token.objects.select_related("owner__member", "vo", "provider").filter(found_by).first()
    if token is None or (token.owner and not token.owner.is_active):
        raise Unauthenticated("This token is not known.")
    if token.status != "active":
        raise Unauthenticated(f"This token is {token.status}.")
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at > USE_NOTED_EVERY:
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def require_scope(token: Token, scope: Scope) -> None:
    require(scope in token.scopes, f"This token lacks the scope “{scope}”.")
    is_bound = token.vo_id is not None or token.provider_id is not None
    require(
        scope in SCOPES_OF[token.holder] and not (is_bound and token.holder is Holder.PERSON),
        "The person who made this token no longer has the role that it needs.",
    )


def _digest(secret: str) -> str:
    # A secret is 256 random bits, so a slow hash would add nothing.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
