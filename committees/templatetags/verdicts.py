"""Cards that the case, member and verdict pages share."""

from datetime import datetime
from typing import Any

from django import template
from django.utils.html import format_html

from committees.judging import wording
from committees.judging.explanation import explain, fold_strangers, remedy, summarize, voices
from committees.models import Verdict
from vomes.web.templatetags.kit import split_bar

register = template.Library()
register.filter("summary", summarize)
register.filter("explanation", explain)


@register.filter
def jobs_went(verdict: Verdict) -> str:
    return wording.how_jobs_went(verdict.evidence) if wording.recent_jobs(verdict.evidence) else ""


@register.filter
def degrees_bar(degrees: tuple[float, float, float]) -> str:
    figures = " · ".join(f"{degree:.2f}" for degree in degrees)
    return format_html('{} <small class="nowrap">{}</small>', split_bar(*degrees, "Degrees"), figures)


@register.inclusion_tag("committees/_verdict.html", takes_context=True)
def verdict_card(context: template.Context, verdict: Verdict) -> dict[str, Any]:
    heard = voices(verdict)
    return {
        "verdict": verdict,
        "groups": fold_strangers(heard),
        "was_heard": any(voice.degrees for voice in heard),
        "tipped_by": [voice.seat for voice in heard if voice.tipped],
        "is_own": context["request"].member.pk == verdict.member_id,
    }


@register.inclusion_tag("committees/_evidence.html")
def evidence_card(verdict: Verdict) -> dict[str, Any]:
    """Draw the jobs that a verdict rests on, as they were then. It names no representative."""
    evidence = verdict.evidence

    def dated(kind: str) -> list[dict[str, Any]]:
        return [
            {
                **job,
                "finished": datetime.fromisoformat(job["finished"]).timestamp(),
                "why": wording.EXCUSES.get(job.get("why")),
            }
            for job in evidence.get(kind, ())
        ]

    return {
        "verdict": verdict,
        "period": [datetime.fromisoformat(evidence[end]) for end in ("since", "until") if evidence.get(end)],
        "sites": [
            {**site, "share": (site["failed"] + site["late"]) / site["jobs"]}
            for site in evidence.get("sites", ())
        ],
        "held": dated("held"),
        "excused": dated("excused"),
        "excuses": wording.excuses(evidence),
        "remedy": remedy(verdict),
    }
