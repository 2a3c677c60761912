"""Which optional features are in use. The others stay out of the menus."""

from django import template

from committees.models import Policy
from committees.policy.policies import current_policy
from reputation.trust.models import Feedback
from vomes.organizations.models import VO

register = template.Library()


@register.filter
def uses_service_levels(vo: VO) -> bool:
    return vo.slas.exists() or vo.action_rules.exists()


@register.filter
def uses_learning_tables(vo: VO) -> bool:
    return current_policy(vo).judge == Policy.Judge.FKNN


@register.simple_tag
def uses_trust_service() -> bool:
    return Feedback.objects.exists()
