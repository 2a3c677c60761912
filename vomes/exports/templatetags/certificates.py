from django import template

from vomes.exports.certificates import seen_by
from vomes.exports.models import Certificate
from vomes.members.models import Member
from vomes.organizations.models import VO

register = template.Library()


@register.inclusion_tag("exports/card.html", takes_context=True)
def certificates_card(
    context: template.RequestContext, member: Member, vo: VO | None = None, is_theirs: bool = False
) -> dict[str, object]:
    """For the pages of a VO's administrator or, without a VO, of the operator.

    `is_theirs` says that the member is known to be in the VO or applying to it, which spares asking.
    """
    visible = Certificate.objects.all()
    if vo:
        visible = visible.valid_in(vo) if is_theirs else seen_by(vo)
    rows = visible.filter(member=member).with_contest().prefetch_related("only_vo")
    return {"certificates": rows, "vo": vo, "request": context.request, "user": context.request.user}
