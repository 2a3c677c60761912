"""One member, as the VO's administrators see them."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render

from committees.models import Appeal, Flag, Verdict
from committees.policy.policies import current_policy
from committees.views.charts import comparison_chart
from committees.views.record import record_of
from reputation.incremental.comparison import compare
from vomes.audit.models import AuditEntry
from vomes.db import compiled
from vomes.groups.models import Group
from vomes.members.models import Member
from vomes.organizations.models import VO, Membership
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, vo_page

SHOWN_ON_A_MEMBER = 10


@vo_page(administers)
def member(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    # The queries below are compiled for this page.
    if (membership := compiled.first(_membership, vo, pk)) is None:
        raise Http404
    person, policy = membership.member, current_policy(vo)
    application_id = compiled.first(_last_application, vo, person)
    verdicts, flag = compiled.rows(_latest_verdicts, vo, person), compiled.first(_waiting_flag, vo, person)
    if flag:
        flag.verdict = next((each for each in verdicts if each.pk == flag.verdict_id), None) or flag.verdict
    context = {
        "vo": vo,
        "membership": membership,
        "member": person,
        "record": record_of(person, policy),
        "verdicts": verdicts,
        "events": compiled.rows(_latest_events, vo, person),
        "application_id": application_id,
        "sponsorship": application_id and person.sponsorships.admitted().filter(vo=vo).last(),
        "groups": compiled.rows(_groups, vo, person),
        "flag": flag,
    }
    if membership.status == Membership.Status.SUSPENDED:
        context["appeal"] = person.appeals.filter(vo=vo, status=Appeal.Status.PENDING).first()
    return render(request, "committees/member.html", context)


def _membership(vo: VO, member_id: int) -> QuerySet[Membership]:
    return vo.memberships.filter(member=member_id).select_related("member__institution")


def _latest_events(vo: VO, person: Member) -> QuerySet[AuditEntry]:
    return person.audit_entries.filter(vo=vo).select_related("actor").order_by("-pk")[:SHOWN_ON_A_MEMBER]


def _groups(vo: VO, person: Member) -> QuerySet[Group]:
    return vo.groups.filter(memberships__member=person)


def _last_application(vo: VO, person: Member) -> QuerySet[Any, int]:
    return person.applications.filter(vo=vo).order_by("-pk").values_list("pk", flat=True)[:1]


def _latest_verdicts(vo: VO, person: Member) -> QuerySet[Verdict]:
    verdicts = person.verdicts.filter(sitting__policy__vo=vo).select_related("sitting__policy")
    return verdicts.order_by("-pk")[:SHOWN_ON_A_MEMBER]


def _waiting_flag(vo: VO, person: Member) -> QuerySet[Flag]:
    return person.flags.waiting().filter(vo=vo).order_by("pk")[:1]


@vo_page(administers)
def models(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    person = get_object_or_404(vo.memberships, member=pk).member
    comparison = compare(person)
    context = {
        "vo": vo,
        "member": person,
        "comparison": comparison,
        "chart": comparison and comparison_chart(comparison),
    }
    return render(request, "committees/models.html", context)
