from django.db.models import Exists, OuterRef
from django.http import HttpResponse
from django.shortcuts import render

from committees.models import Appeal
from committees.policies import current_policy
from committees.schedule import next_review_at
from committees.statistics import decision_figures
from committees.views.charts import distribution_chart, trust_chart
from reputation.models import Interaction, Reputation
from vomes.exports.certificates import waiting_in
from vomes.members.models import LoginClaim, Member
from vomes.organizations.models import VO, Administrator
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, operator_only, vo_page

# Beyond this many members the histogram's shape no longer changes, only its cost.
MEMBERS_DRAWN = 1000


@vo_page(administers)
def overview(request: PageRequest, vo: VO) -> HttpResponse:
    policy, queued = current_policy(vo), vo.applications.queued()
    newest = vo.memberships.current().order_by("-member").values("member")[:MEMBERS_DRAWN]
    reputations = Reputation.objects.filter(
        member__in=newest, method=policy.method, interactions__gte=policy.least_interactions
    )
    belongs = Exists(vo.memberships.current().filter(member=OuterRef("member")))
    claims = LoginClaim.objects.filter(belongs, status=LoginClaim.Status.PENDING)
    context = {
        "vo": vo,
        "queued": queued.count(),
        "oldest": queued.only("vo", "created_at").first(),
        "flags": vo.flags.waiting().count(),
        "appeals": vo.appeals.filter(status=Appeal.Status.PENDING).count(),
        "claims": claims.count(),
        "first_claim": claims.first,
        "certificates": waiting_in(vo).count(),
        "has_committee": vo.representatives.sitting().exists(),
        "members": vo.memberships.current().count(),
        "members_drawn": MEMBERS_DRAWN,
        "figures": decision_figures(vo),
        "next_review_at": next_review_at(vo, policy),
        "trust_chart": trust_chart(vo),
        "distribution": distribution_chart(list(reputations.values_list("value", flat=True)), policy.stance),
    }
    return render(request, "committees/overview.html", context)


@operator_only
def operator_overview(request: PageRequest) -> HttpResponse:
    """Leads an empty installation through its first import, VO and committee."""
    vos = VO.objects.filter(closed_at__isnull=True).order_by("pk")
    steps = {
        "import": Interaction.objects.exists(),
        "vo": vos.exists(),
        "members": vos.filter(memberships__isnull=False).exists(),
        "committee": vos.filter(representatives__isnull=False).exists(),
    }
    context = {
        "steps": steps,
        "next_step": next((step for step, is_done in steps.items() if not is_done), None),
        "first_vo": vos.first(),
        "vos": vos.count(),
        "members": Member.objects.count(),
        "claims": LoginClaim.objects.filter(status=LoginClaim.Status.PENDING).count(),
        "unadministered": vos.exclude(pk__in=Administrator.objects.values("vo")).count(),
        "recent_vos": vos.reverse()[:10],
    }
    return render(request, "committees/operator.html", context)
