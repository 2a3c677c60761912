"""The card that sets every model beside the others on one member's history."""

from django import template

from reputation.incremental.comparison import compare
from vomes.members.models import Member
from vomes.web.charts import Axis, Chart, Line, Tone

register = template.Library()

TONES: dict[str, Tone] = {
    "Classic": "accent",
    "Guarded": "ink",
    "eBay": "quiet",
    "EWMA": "warn",
    "Discrete": "teal",
    "Beta": "good",
    "Linear": "plum",
    "Mamdani": "bad",
}


@register.inclusion_tag("utility/comparison.html")
def compare_models(member: Member) -> dict[str, object]:
    """Nothing is drawn for a member with no jobs."""
    comparison = compare(member)
    if comparison is None:
        return {}
    chart = Chart(
        "Each model's value over time, from its worst to its best. The table below has the latest values.",
        Axis.of_times([time for course in comparison.courses for time in course.times]),
        Axis(0, 1, [(0, "worst"), (0.5, ""), (1, "best")]),
        [Line(course.name, course.times, course.scaled, TONES[course.name]) for course in comparison.courses],
    )
    return {"comparison": comparison, "chart": chart}
