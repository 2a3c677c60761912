"""Cards that the case, member and verdict pages share."""

from typing import Any

from django import template
from django.utils.html import format_html

from committees.judging.explanation import summarize, voices
from committees.models import Verdict
from vomes.members.claims import open_claims
from vomes.members.directory import is_generated_name
from vomes.members.models import Login, LoginClaim, Member
from vomes.organizations.models import VO
from vomes.web.templatetags.kit import split_bar

register = template.Library()
register.filter("summary", summarize)

LOGINS_SHOWN = 20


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


@register.inclusion_tag("committees/_claims.html", takes_context=True)
def claims_card(
    context: template.Context, member: Member, vo: VO, may_settle: bool = False
) -> dict[str, Any]:
    return {
        "request": context["request"],
        "vo": vo,
        "member": member,
        "may_settle": may_settle,
        "claims": _claims_of(member, vo),
        "logins": [
            login
            for login in member.logins.order_by("-pk")[:LOGINS_SHOWN]
            if not is_generated_name(login.name)
        ],
    }


def _claims_of(member: Member, vo: VO) -> list[tuple[LoginClaim, str]]:
    """Pair each open claim with the login that may have been meant: a job table can omit the site."""
    claims = open_claims([member.pk], vo)
    bare = {claim: claim.name.rpartition("@")[0] for claim in claims if not claim.is_on_record}
    known = (
        set(Login.objects.filter(name__in=bare.values()).values_list("name", flat=True)) if bare else set()
    )
    return [(claim, bare[claim] if bare.get(claim) in known else "") for claim in claims]
