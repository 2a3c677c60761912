"""A member's logins and claims, on the case and member pages."""

from typing import Any

from django import template
from django.db.models import QuerySet, prefetch_related_objects

from committees.applications.outlook import claims_of
from vomes.db import compiled
from vomes.members.lookups import is_generated_name
from vomes.members.models import Login, Member
from vomes.organizations.models import VO

register = template.Library()

LOGINS_SHOWN = 20


@register.inclusion_tag("committees/_claims.html", takes_context=True)
def claims_card(
    context: template.Context,
    member: Member,
    vo: VO,
    claims: list[Any] | None = None,
    may_settle: bool = False,
) -> dict[str, Any]:
    """Draw a member's logins and claims. Pass `claims` if the page has already called `claims_of`."""
    claims = claims_of(member, vo) if claims is None else claims
    claimed = {claim.name for claim in claims}
    newest = compiled.rows(_newest_logins, member)  # compiled for the case and member pages
    shown = [login for login in newest if login.name not in claimed]
    prefetch_related_objects([login for login in shown if login.basis == Login.Basis.VO], "confirmed_in")
    return {
        "request": context["request"],
        "vo": vo,
        "member": member,
        "may_settle": may_settle,
        "claims": claims,
        "logins": [login for login in shown if not is_generated_name(login.name)],
    }


def _newest_logins(member: Member) -> QuerySet[Login]:
    return member.logins.order_by("-pk")[:LOGINS_SHOWN]
