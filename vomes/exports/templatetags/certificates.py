from django import template

from vomes.exports.certificates import seen_by
from vomes.exports.models import Certificate
from vomes.members.models import Member
from vomes.organizations.models import VO

register = template.Library()


@register.inclusion_tag("exports/card.html", takes_context=True)
def certificates_card(
    context: template.RequestContext, member: Member, vo: VO | None = None
) -> dict[str, object]:
    """Show a member's certificates to a VO's administrator or, without a VO, to the operator."""
    if not member.certificates.exists():
        return {}
    visible = seen_by(vo) if vo else Certificate.objects.as_seen_by(None)
    rows = visible.filter(member=member).with_deciders()
    return {"certificates": rows, "vo": vo, "request": context.request, "user": context.request.user}
