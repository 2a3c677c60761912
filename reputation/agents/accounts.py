"""What an agent is told about an account, and what it leaves with VOMES."""

from typing import Any

from django.db import transaction
from django.db.models import Case, Exists, OuterRef, Q, Value, When
from django.http import Http404

from reputation.agents.access import locked
from reputation.agents.models import Agent, SlurmAccount
from reputation.agents.slurm import ACTIVE, BLOCKED, GONE, PROBATION
from vomes.exports.standing import exported_memberships
from vomes.groups.lookups import find_group
from vomes.members.actors import require
from vomes.members.models import Login, LoginQuerySet
from vomes.organizations.models import CURRENT_STATUSES, VO, MembershipQuerySet


def vo_named(agent: Agent, members: str) -> VO:
    """Return the VO of `astro` or `/astro/group`, if the agent may read it."""
    slug = members.strip("/").partition("/")[0]
    vo = VO.objects.filter(slug=slug.lower()).first() or VO.objects.filter(name__iexact=slug).first()
    if vo is None:
        raise Http404(f"There is no VO called “{slug}”.")
    require(agent.vo_id in (None, vo.pk), "This token is bound to another VO.")
    return vo


def logins_at(site: str, vo: VO) -> LoginQuerySet:
    return Login.objects.counting_in(vo).filter(name__endswith=f"@{site}")


def standings(agent: Agent, members: str) -> dict[str, str]:
    """Return the standing of each present or former member's login at the site, without its `@site`.

    For a group, the VO's other members count as gone.
    """
    site, vo = agent.site, vo_named(agent, members)
    group = find_group(vo, f"/{members.strip('/')}")
    own = vo.memberships.filter(member=OuterRef("member"))
    belongs = Q(Exists(own.filter(status__in=CURRENT_STATUSES)))
    if group:
        belongs &= Q(Exists(group.memberships.filter(member=OuterRef("member"))))
    standing = Case(
        When(~belongs, then=Value(GONE)),
        When(~Exists(own.in_good_standing()), then=Value(BLOCKED)),
        When(Exists(own.filter(probation_until__isnull=False)), then=Value(PROBATION)),
        default=Value(ACTIVE),
    )
    # One query, so that no change of standing can fall between two. It starts from the logins, since SQLite
    # takes quadratic time to join memberships to a list of logins.
    pairs = logins_at(site, vo).filter(Exists(own)).values_list("name", standing)
    # SQLite's match ignores case.
    return {name.removesuffix(f"@{site}"): standing for name, standing in pairs if name.endswith(f"@{site}")}


def members_without_login(site: str, vo: VO) -> MembershipQuerySet:
    users = exported_memberships(vo.pk).filter(member__is_user=True)
    return users.exclude(member__in=logins_at(site, vo).values("member"))


def saved_overrides(agent: Agent, name: str) -> dict[str, Any]:
    account = SlurmAccount.objects.filter(agent=agent.pk, name=name).first()
    return account.overrides if account else {}


@transaction.atomic
def save_overrides(agent: Agent, name: str, members: str, overrides: dict[str, Any]) -> None:
    values = {"vo": vo_named(agent, members), "members": members, "overrides": overrides}
    locked(agent).accounts.update_or_create(name=name, defaults=values)
