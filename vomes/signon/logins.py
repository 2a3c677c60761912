"""Proving a site login by a claim from the sign-on provider."""

from allauth.socialaccount.models import SocialAccount
from django.db import transaction

from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.members.actors import SYSTEM, Actor, require
from vomes.members.models import NAME_LENGTH, Login, Member, SignOnLogin, SignOnRule
from vomes.members.proofs import claim_instead, prove_login
from vomes.members.texts import clean_line, is_one_line
from vomes.signon.identities import claims_of, configured_issuer


def rules_in_force() -> list[SignOnRule]:
    """Return the rules that were set for today's issuer."""
    issuer = configured_issuer()
    return list(SignOnRule.objects.filter(issuer=issuer)) if issuer else []


@transaction.atomic
def set_rule(actor: Actor, site: str, claim: str, suffix: str = "") -> SignOnRule:
    require(actor.is_operator, "Only the operator says how logins are proved.")
    if not configured_issuer():
        raise Refusal("Single sign-on is not set up. Set OIDC_ISSUER first.")
    values = {
        "issuer": configured_issuer(),
        "claim": clean_line(claim, "A claim", "claim"),
        "suffix": clean_line(suffix, "The suffix", "suffix", required=False),
    }
    rule, _ = SignOnRule.objects.update_or_create(site=clean_line(site, "A site", "site"), defaults=values)
    record(actor, "sign_on_rule.set", "Let single sign-on prove logins", after={"site": rule.site, **values})
    return rule


@transaction.atomic
def remove_rule(actor: Actor, site: str) -> None:
    """Stop proving a site's logins by single sign-on. Those already proved stay."""
    require(actor.is_operator, "Only the operator says how logins are proved.")
    if not SignOnRule.objects.filter(site=site).delete()[0]:
        raise Conflict(f"Single sign-on proves no logins at {site}.")
    record(actor, "sign_on_rule.removed", "Stopped single sign-on proving logins", before={"site": site})


@transaction.atomic
def prove_logins(member: Member, identity: SocialAccount) -> None:
    """Give a member with a confirmed email the logins that a fresh sign-on names.

    Only a member's first value for a site counts, and only if nobody had it before. So a claim that is
    changed or given to someone else moves no history.
    """
    claims = claims_of(identity.extra_data)
    for rule in rules_in_force():
        if not (name := _login_in(claims.get(rule.claim), rule)):
            continue
        lock(member)
        if not SignOnLogin.objects.get_or_create(member=member, site=rule.site, defaults={"login": name})[1]:
            continue
        if SignOnLogin.objects.filter(login=name).exclude(member=member).exists():
            claim_instead(SYSTEM, member, name)
        else:
            prove_login(SYSTEM, member, name, Login.Basis.SIGN_ON)


def _login_in(value: object, rule: SignOnRule) -> str:
    if type(value) not in (str, int) or not str(value).endswith(rule.suffix):
        return ""
    login = str(value).removesuffix(rule.suffix)
    name = f"{login}@{rule.site}"
    return name if login and len(name) <= NAME_LENGTH and is_one_line(name) else ""
