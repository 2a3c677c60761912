from django import template
from django.db.models import Q
from django.utils import timezone

from vomes.members.models import Member
from vomes.organizations.models import VO

register = template.Library()


@register.inclusion_tag("organizations/_losing_role.html")
def losing_role(vo: VO, member: Member, may_keep: bool = False) -> dict[str, object]:
    """Say, in a dialog, what an administrator loses with the role and which of their tokens stay."""
    if not vo.administrators.filter(member=member).exists():
        return {}
    unexpired = Q(expires_at=None) | Q(expires_at__gt=timezone.now())
    return {
        "vo": vo,
        "member": member,
        "may_keep": may_keep,
        "is_administrator": True,
        "site_tokens": vo.tokens.filter(unexpired, made_by=member, owner=None, revoked_at=None),
    }
