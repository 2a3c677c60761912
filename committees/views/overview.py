from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render

from committees.models import Application
from committees.policy.policies import current_policy
from committees.policy.representatives import sitting_representatives
from committees.reviews.schedule import next_review_at
from committees.statistics import claims_of_members, count_waiting, decision_figures
from committees.views.charts import distribution_chart, trust_chart
from reputation.models import Reputation
from vomes.db import compiled
from vomes.organizations import outlook
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, vo_page

# Beyond this many members the histogram's shape no longer changes, only its cost.
MEMBERS_DRAWN = 500


@vo_page(administers)
def overview(request: PageRequest, vo: VO) -> HttpResponse:
    policy = current_policy(vo)
    newest = vo.memberships.current().order_by("-member").values("member")[:MEMBERS_DRAWN]
    reputations = Reputation.objects.filter(
        member__in=newest, method=policy.method, interactions__gte=policy.least_interactions
    )
    waiting, counts = count_waiting(vo), outlook.count_outlook(vo)
    notices = [(name, label, counts[name]) for name, (label, _) in outlook.CONDITIONS.items() if counts[name]]
    context = {
        "vo": vo,
        "waiting": waiting,
        "is_keeping_up": not any(vars(waiting).values()) and not notices,
        "notices": notices,
        "in_good_standing": counts["good_standing"],
        "oldest": compiled.first(_oldest_case, vo),
        "first_claim": waiting.claims and claims_of_members(vo).first(),
        "has_committee": bool(sitting_representatives(vo)),
        "members": counts["current"],
        "members_drawn": MEMBERS_DRAWN,
        "figures": decision_figures(vo),
        "next_review_at": next_review_at(vo, policy),
        "trust_chart": trust_chart(vo),
        "distribution": distribution_chart(list(reputations.values_list("value", flat=True)), policy.stance),
    }
    return render(request, "committees/overview.html", context)


def _oldest_case(vo: VO) -> QuerySet[Application]:
    return vo.applications.queued()[:1]  # compiled for the overview
