from collections import Counter

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from committees.learning import lessons
from committees.learning.models import Lesson
from committees.learning.tables import ClassifiedMember, table_of
from committees.models import Policy
from committees.permissions import represents
from committees.policy.policies import current_policy
from vomes.members.models import Member
from vomes.organizations.models import VO
from vomes.web.access import PageRequest, vo_page
from vomes.web.listing import Filter, Listing
from vomes.web.responses import back


@vo_page(represents)
def table(request: PageRequest, vo: VO) -> HttpResponse:
    rows = {row.member_id: row for row in table_of(vo.representatives.get(member=request.member))}
    listing = _listing(rows).page(request, Member.objects.filter(pk__in=rows))
    policy = current_policy(vo)
    context = {
        "vo": vo,
        "policy": policy,
        "is_used": policy.judge == Policy.Judge.FKNN,
        "listing": listing,
        "rows": [(member, rows[member.pk]) for member in listing.rows],
        "totals": Counter(row.judgment for row in rows.values()),
        "judgments": Lesson.Judgment.choices,
    }
    return render(request, "learning/table.html", context)


@vo_page(represents)
@require_POST
def correct(request: PageRequest, vo: VO, member: int) -> HttpResponse:
    representative = vo.representatives.get(member=request.member)
    lessons.correct(request.actor, representative, member, request.POST.get("judgment", ""))
    return back(request, "Corrected. It counts from the next verdict on.")


@vo_page(represents)
@require_POST
def reset(request: PageRequest, vo: VO, member: int) -> HttpResponse:
    lessons.forget(request.actor, vo.representatives.get(member=request.member), member)
    return back(request, "Your table no longer holds your own word on that member.")


def _listing(rows: dict[int, ClassifiedMember]) -> Listing:
    choices = {
        value: (str(label), Q(pk__in=[member for member, row in rows.items() if row.judgment == value]))
        for value, label in Lesson.Judgment.choices
    }
    return Listing(
        search=["name", "full_name"], filters=[Filter("judgment", "Judgment", choices)], order="name"
    )
