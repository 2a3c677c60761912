from django import template
from django.db.models import QuerySet

from vomes.exports.certificates import seen_by
from vomes.exports.models import Certificate
from vomes.members.models import Member
from vomes.organizations.models import VO
from vomes.prepared import prepared

register = template.Library()


@register.inclusion_tag("exports/card.html", takes_context=True)
def certificates_card(
    context: template.RequestContext, member: Member, vo: VO | None = None
) -> dict[str, object]:
    """For the pages of a VO's administrator or, without a VO, of the operator."""
    if vo:
        rows = _seen_in(vo.pk, member.pk)
    else:
        rows = list(member.certificates.with_contest().select_related("only_vo"))
    return {"certificates": rows, "vo": vo, "request": context.request, "user": context.request.user}


@prepared
def _seen_in(vo_id: int, member_id: int) -> QuerySet[Certificate]:
    return seen_by(VO(pk=vo_id)).filter(member=member_id).with_contest()
