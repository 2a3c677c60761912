"""Cards for pages of lower apps. The page that shows one decides who may see it."""

from typing import Any

from django import template
from django.db.models import Prefetch, Q

from reputation.agents.accounts import members_without_login
from reputation.agents.models import Agent
from reputation.agents.proofs import offers_for
from reputation.agents.views import ClusterForm
from vomes.members.models import Member
from vomes.organizations.models import VO

register = template.Library()

NAMES_SHOWN = 20


@register.inclusion_tag("agents/_clusters.html", takes_context=True)
def slurm_clusters(context: template.RequestContext, vo: VO) -> dict[str, Any]:
    """Show each site's last run, and the form that connects another."""
    own = Prefetch("accounts", vo.slurm_accounts.exclude(last_run_at=None).order_by("name"), "own_accounts")
    agents = Agent.objects.in_use().filter(Q(vo=None) | Q(vo=vo)).order_by("site").prefetch_related(own)
    clusters = []
    for agent in agents:
        without = members_without_login(agent.site, vo).select_related("member").order_by("member__name")
        clusters.append((agent, without.count(), without[:NAMES_SHOWN]))
    form = ClusterForm(initial={"account": vo.slug}, auto_id="slurm_%s")
    return {"vo": vo, "clusters": clusters, "form": form, "request": context.request}


@register.inclusion_tag("agents/_proofs.html")
def job_proofs(member: Member) -> dict[str, Any]:
    """Show members the commands that would prove their claimed logins. Show it to nobody else."""
    return {"offers": offers_for(member)}
