"""Proving a claimed login, by a job that it submits under a code.

A code is derived from its claim and the time, so none is stored. It proves only the login that was claimed,
so it does no harm that others can see it in the queue.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone
from django.utils.crypto import salted_hmac

from reputation.agents.models import Agent
from vomes.members.actors import Actor
from vomes.members.models import Login, LoginClaim, Member
from vomes.members.proofs import prove_login

# A code is shown for one period, and works until the end of the next.
PERIOD_SECONDS = 12 * 3600


class Offer(NamedTuple):
    login: str
    site: str
    code: str


def offers_for(member: Member) -> list[Offer]:
    """Return a code for each of the member's claims at a site whose agent can check it."""
    claims = list(_provable().filter(member=member).order_by("pk"))
    agents = Agent.objects.in_use().filter(vo=None, jobs_until__isnull=False)
    sites = set(agents.values_list("site", flat=True)) if claims else set()
    split = [(claim, *claim.name.rpartition("@")[::2]) for claim in claims]
    return [Offer(login, site, _code(claim)) for claim, login, site in split if login and site in sites]


def open_codes(site: str) -> dict[str, str]:
    """Return each code that works now, with the login, without `@site`, that must submit it."""
    return {code: claim.name.removesuffix(f"@{site}") for code, claim in _claims_by_code(site).items()}


@transaction.atomic
def accept_proofs(actor: Actor, site: str, proofs: Iterable[Mapping[str, str]]) -> list[str]:
    """Give claimants the logins that have submitted their codes, and return those logins."""
    claims, proved = _claims_by_code(site), []
    for proof in proofs:
        claim = claims.get(proof["code"])
        is_right = claim is not None and claim.name == f"{proof['login']}@{site}"
        if claim and is_right and prove_login(actor, claim.member, claim.name, Login.Basis.JOB):
            proved.append(proof["login"])
    return list(dict.fromkeys(proved))


def _provable() -> QuerySet[LoginClaim]:
    """Return the claims that wait, or that only a VO has confirmed, by people whose email is confirmed."""
    on_vo_word = Login.objects.filter(name=OuterRef("name"), member=OuterRef("member"), basis=Login.Basis.VO)
    claims = LoginClaim.objects.filter(Q(status=LoginClaim.Status.PENDING) | Exists(on_vo_word))
    return claims.filter(member__account__emailaddress__verified=True).distinct()


def _claims_by_code(site: str) -> dict[str, LoginClaim]:
    claims = _provable().filter(name__endswith=f"@{site}").select_related("member")
    return {_code(claim, periods_ago): claim for claim in claims for periods_ago in (0, 1)}


def _code(claim: LoginClaim, periods_ago: int = 0) -> str:
    period = int(timezone.now().timestamp()) // PERIOD_SECONDS - periods_ago
    digest = salted_hmac(__name__, f"{claim.pk} {claim.member_id} {claim.name} {period}", algorithm="sha256")
    return f"vomes-{digest.hexdigest()[:12].upper()}"
