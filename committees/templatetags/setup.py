"""What leads an operator from one step of the set-up to the next."""

from datetime import timedelta

from django import template
from django.utils import timezone

from reputation.models import Interaction, JobImport
from reputation.stored.shards import is_newest_job_counted
from vomes.organizations.models import VO

register = template.Library()

STEPS = "Import a log", "Name the VO", "Pick founders", "See the track record", "Get the link"
# Where sites report all the time, reputations are always a little behind. Only a file's import is news.
NEWS = timedelta(hours=1)


@register.inclusion_tag("committees/_setup_steps.html")
def setup_steps(step: int) -> dict[str, object]:
    return {"labels": STEPS, "step": step, "has_jobs": Interaction.objects.exists()}


@register.inclusion_tag("committees/_after_import.html")
def after_import() -> dict[str, object]:
    return {"has_vo": VO.objects.open().exists()}


@register.inclusion_tag("committees/_computing.html")
def computing_notice() -> dict[str, object]:
    """Say that the figures on the page do not count the latest import yet, if that is so."""
    if is_newest_job_counted():
        return {}
    files = JobImport.objects.exclude(origin=JobImport.Origin.API).filter(usable__gt=0)
    return {"is_computing": files.filter(created_at__gt=timezone.now() - NEWS).exists()}
