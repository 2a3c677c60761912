"""The buttons on a membership. The pages that show them belong to the dashboard."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from vomes.members.forms import OptionalReasonForm
from vomes.organizations import memberships
from vomes.organizations.forms import SanctionForm
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers, belongs_to
from vomes.web.access import PageRequest, vo_page
from vomes.web.forms import posted
from vomes.web.responses import back


@vo_page(administers)
@require_POST
def suspend(request: PageRequest, vo: VO, membership_id: int) -> HttpResponse:
    membership = get_object_or_404(vo.memberships, pk=membership_id)
    memberships.suspend(request.actor, membership, **posted(request, SanctionForm))
    return back(request, f"{membership.member} is suspended.")


@vo_page(administers)
@require_POST
def restore(request: PageRequest, vo: VO, membership_id: int) -> HttpResponse:
    membership = get_object_or_404(vo.memberships, pk=membership_id)
    memberships.restore(request.actor, membership, **posted(request, OptionalReasonForm))
    return back(request, f"{membership.member} is restored.")


@vo_page(administers)
@require_POST
def renew(request: PageRequest, vo: VO, membership_id: int) -> HttpResponse:
    membership = get_object_or_404(vo.memberships, pk=membership_id)
    memberships.renew(request.actor, membership)
    return back(request, f"The membership of {membership.member} is renewed.")


@vo_page(administers)
@require_POST
def remove(request: PageRequest, vo: VO, membership_id: int) -> HttpResponse:
    membership = get_object_or_404(vo.memberships, pk=membership_id)
    memberships.remove(request.actor, membership, **posted(request, SanctionForm))
    return back(request, f"{membership.member} is removed.")


@vo_page(belongs_to)
@require_POST
def renew_own(request: PageRequest, vo: VO) -> HttpResponse:
    memberships.renew(request.actor, vo.memberships.get(member=request.member))
    return back(request, f"Your membership of {vo} is renewed.")


@vo_page(belongs_to)
@require_POST
def leave(request: PageRequest, vo: VO) -> HttpResponse:
    memberships.leave(request.actor, vo.memberships.get(member=request.member))
    return back(request, f"You have left {vo}.")
