"""Cards that the case, member and verdict pages share."""

from typing import Any

from django import template
from django.utils.html import format_html

from committees.judging.explanation import summarize, voices
from committees.models import Verdict
from vomes.web.templatetags.kit import split_bar

register = template.Library()
register.filter("summary", summarize)


@register.filter
def degrees_bar(degrees: tuple[float, float, float]) -> str:
    figures = " · ".join(f"{degree:.2f}" for degree in degrees)
    return format_html('{} <small class="nowrap">{}</small>', split_bar(*degrees, "Degrees"), figures)


@register.inclusion_tag("committees/_verdict.html", takes_context=True)
def verdict_card(context: template.Context, verdict: Verdict) -> dict[str, Any]:
    heard = voices(verdict)
    return {
        "verdict": verdict,
        "voices": heard,
        "was_heard": any(voice.degrees for voice in heard),
        "tipped_by": [voice.seat for voice in heard if voice.tipped],
        "is_own": context["request"].member.pk == verdict.member_id,
    }
