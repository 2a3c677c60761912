from typing import Any

from django import template
from django.db.models import QuerySet

from vomes.db import compiled
from vomes.exports.certificates import seen_by
from vomes.members.models import Member
from vomes.organizations.models import VO

register = template.Library()


@register.inclusion_tag("exports/card.html", takes_context=True)
def certificates_card(
    context: template.RequestContext, member: Member, vo: VO | None = None
) -> dict[str, object]:
    """Show a member's certificates to a VO's administrator or, without a VO, to the operator."""
    # Compiled for the case and member pages.
    rows = compiled.rows(_seen_in, vo, member) if vo else member.certificates.as_seen_by(None).with_deciders()
    return {"certificates": rows, "vo": vo, "request": context.request, "user": context.request.user}


def _seen_in(vo: VO, member: Member) -> QuerySet[Any]:
    return seen_by(vo).filter(member=member).select_related("only_vo").prefetch_related("confirmed_in")
