from django.http import HttpResponse
from django.shortcuts import render

from reputation.models import Interaction
from vomes.members.models import LoginClaim, Member
from vomes.organizations.models import VO, Administrator
from vomes.web.access import PageRequest, operator_only


@operator_only
def overview(request: PageRequest) -> HttpResponse:
    """Lead an empty installation through its first import, VO and committee."""
    vos = VO.objects.open().order_by("pk")
    steps = {
        "import": Interaction.objects.exists(),
        "vo": vos.exists(),
        "committee": vos.filter(representatives__isnull=False).exists(),
    }
    context = {
        "steps": steps,
        "next_step": next((step for step, is_done in steps.items() if not is_done), None),
        "first_vo": vos.first(),
        "vos": vos.count(),
        "members": Member.objects.count(),
        "claims": LoginClaim.objects.waiting_for(None).count(),
        "unadministered": vos.exclude(pk__in=Administrator.objects.values("vo")).count(),
        "recent_vos": vos.reverse()[:10],
    }
    return render(request, "committees/operator.html", context)
