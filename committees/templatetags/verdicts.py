"""Cards that the case, member and verdict pages share."""

from typing import Any

from django import template
from django.db.models import Exists, OuterRef

from committees.judging.explanation import summarize, voices
from committees.models import Verdict
from vomes.members.claims import open_claims
from vomes.members.directory import is_generated_name
from vomes.members.models import Login, Member
from vomes.organizations.models import VO

register = template.Library()
register.filter("summary", summarize)

LOGINS_SHOWN = 20


@register.inclusion_tag("committees/_verdict.html", takes_context=True)
def verdict_card(context: template.Context, verdict: Verdict) -> dict[str, Any]:
    heard = voices(verdict)
    return {
        "verdict": verdict,
        "voices": heard,
        "was_heard": any(voice.degrees for voice in heard),
        "tipped_by": [voice.seat for voice in heard if voice.tipped],
        "is_own": context["request"].actor.is_member(verdict.member),
    }


@register.inclusion_tag("committees/_claims.html", takes_context=True)
def claims_card(
    context: template.Context, member: Member, vo: VO, may_settle: bool = False
) -> dict[str, Any]:
    on_record = Exists(Login.objects.filter(name=OuterRef("name")))
    logins = member.logins.order_by("-pk")[:LOGINS_SHOWN]
    return {
        "request": context["request"],
        "vo": vo,
        "member": member,
        "may_settle": may_settle,
        "claims": open_claims([member.pk]).annotate(is_on_record=on_record),
        "logins": [login for login in logins if not is_generated_name(login.name)],
    }
