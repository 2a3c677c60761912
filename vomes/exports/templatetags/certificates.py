from django import template

from vomes.exports.certificates import seen_by
from vomes.members.models import Member
from vomes.organizations.models import VO

register = template.Library()


@register.inclusion_tag("exports/card.html", takes_context=True)
def certificates_card(
    context: template.RequestContext, member: Member, vo: VO | None = None
) -> dict[str, object]:
    """For the pages of a VO's administrator or, without a VO, of the operator."""
    if vo:
        rows = seen_by(vo).filter(member=member).with_contest()
    else:
        rows = member.certificates.with_contest().select_related("only_vo")
    return {"certificates": rows, "vo": vo, "request": context.request, "user": context.request.user}
