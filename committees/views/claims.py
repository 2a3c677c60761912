"""An administrator's word on the logins that the VO's applicants and members claim."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from committees.applications.automatic import judge
from committees.applications.queue import claims_in
from committees.views.forms import ReasonForm
from vomes.members import claims
from vomes.members.models import LoginClaim
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, vo_page
from vomes.web.forms import posted
from vomes.web.responses import back


@vo_page(administers)
@require_POST
def confirm_claim(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    claim = _find(vo, pk)
    claims.confirm_claim(request.actor, claim, vo)
    _judge_at_once(vo, claim)
    return back(request, f"Confirmed {claim.name}.")


@vo_page(administers)
@require_POST
def reject_claim(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    claim = _find(vo, pk)
    claims.reject_claim(request.actor, claim, posted(request, ReasonForm)["reason"], vo)
    _judge_at_once(vo, claim)
    return back(request, f"Rejected the claim on {claim.name}.")


def _judge_at_once(vo: VO, claim: LoginClaim) -> None:
    """Judge the claimant's cases now and not in a worker, so that the next page shows the result."""
    for application in vo.applications.queued().filter(member=claim.member_id):
        judge(application)


def _find(vo: VO, pk: int) -> LoginClaim:
    return get_object_or_404(claims_in(vo), pk=pk)
