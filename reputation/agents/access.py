"""Which agent a token speaks for, and making a site its token."""

from django.db import transaction

from reputation.agents.models import Agent
from reputation.formats.options import Options
from vomes.api.models import Holder, Scope, Token
from vomes.api.tokens import NAME_LENGTH, issue_token
from vomes.errors import Refusal
from vomes.members.actors import Actor, require
from vomes.members.lookups import ensure_logins, find_member
from vomes.members.models import Member
from vomes.organizations.models import VO


def clean_site(text: str) -> str:
    site = Options.from_text({"site": text}).site
    if not site or any(sign in site for sign in "/@"):
        raise Refusal("A site needs a name, without / or @.", field="site")
    return site


def agent_of(token: Token, site: str) -> Agent:
    """Return the site's agent for this token, which is not saved if it is new."""
    site = clean_site(site)
    if token.provider:
        require(token.provider.logins.filter(name=site).exists(), f"This token is for {token.provider.name}.")
    agent = Agent.objects.filter(site=site, vo=token.vo).first() or Agent(site=site, vo=token.vo)
    agent.token = token
    return agent


def locked(agent: Agent) -> Agent:
    """Return the agent's row, created if need be, and locked until the transaction ends."""
    return Agent.objects.select_for_update().get_or_create(site=agent.site, vo=agent.vo)[0]


def may_report(token: Token) -> bool:
    """Tell whether a token may send jobs and proofs. They count in every VO, so no VO's token may."""
    return Scope.REPORT in token.scopes and token.holder in (Holder.OPERATOR, Holder.AGENT)


@transaction.atomic
def issue_agent_token(actor: Actor, vo: VO, site: str) -> str:
    """Return the secret of a new token: the site's own from the operator, and else the VO's."""
    site = clean_site(site)
    name = f"Slurm agent at {site}"[:NAME_LENGTH]
    if not actor.is_operator:
        return issue_token(actor, name, [Scope.EXPORT], vo=vo)[1]
    if Member.objects.filter(logins__name=site, is_provider=False).exists():
        raise Refusal(f"“{site}” is a user's login. Give the site another name.", field="site")
    ensure_logins([site], as_provider=True)
    return issue_token(actor, name, [Scope.REPORT, Scope.EXPORT], provider=find_member(site))[1]
