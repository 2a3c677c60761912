"""Which optional features are in use. The others stay out of the menus."""

from django import template
from django.db.models import Exists, QuerySet

from committees.models import Policy
from committees.policy.policies import current_policy
from reputation.trust.models import Feedback
from vomes.db import compiled
from vomes.organizations.models import VO

register = template.Library()


@register.filter
def uses_service_levels(vo: VO) -> bool:
    return compiled.count(_with_service_levels, vo) > 0  # compiled, since every page of a VO asks


def _with_service_levels(vo: VO) -> QuerySet[VO]:
    return VO.objects.filter(Exists(vo.slas.all()) | Exists(vo.action_rules.all()), pk=vo.pk)


@register.filter
def uses_learning_tables(vo: VO) -> bool:
    return current_policy(vo).judge == Policy.Judge.FKNN


@register.simple_tag
def uses_trust_service() -> bool:
    return Feedback.objects.exists()
