from django import template

from committees.learning.dealings import Outcomes
from committees.learning.neighbours import Neighbour, comparisons, judged_outcomes
from committees.models import Verdict

register = template.Library()


@register.inclusion_tag("learning/_neighbours.html")
def neighbours(verdict: Verdict) -> dict[str, object]:
    """Show the neighbours that decided a k-NN verdict. Never show them to the member who was judged."""
    return {"outcomes": judged_outcomes(verdict), "comparisons": comparisons(verdict)}


@register.inclusion_tag("learning/_outcomes.html")
def outcomes_bar(jobs: Outcomes | Neighbour) -> dict[str, object]:
    return {"jobs": jobs, "words": f"{jobs.in_time:,} in time, {jobs.late:,} late, {jobs.failed:,} failed"}
