"""The actions on a membership. The pages with their buttons are in `committees.views`."""

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.http import require_POST

from vomes.members.forms import OptionalReasonForm
from vomes.organizations import memberships, terms
from vomes.organizations.forms import EndDateForm, ResponsibleForm, SanctionForm
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers, belongs_to
from vomes.organizations.vos import find_in_vo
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
    terms.renew(request.actor, membership)
    return back(request, f"The membership of {membership.member} is renewed.")


@vo_page(administers)
@require_POST
def remove(request: PageRequest, vo: VO, membership_id: int) -> HttpResponse:
    membership = get_object_or_404(vo.memberships, pk=membership_id)
    memberships.remove(request.actor, membership, **posted(request, SanctionForm))
    return back(request, f"{membership.member} is removed.")


@vo_page(administers)
@require_POST
def refuse_renewal(request: PageRequest, vo: VO, membership_id: int) -> HttpResponse:
    membership = get_object_or_404(vo.memberships, pk=membership_id)
    terms.refuse_renewal(request.actor, membership, **posted(request, OptionalReasonForm))
    return back(request, "Refused.")


@vo_page(administers)
@require_POST
def set_end_date(request: PageRequest, vo: VO, membership_id: int) -> HttpResponse:
    membership = get_object_or_404(vo.memberships, pk=membership_id)
    terms.set_end_date(request.actor, membership, **posted(request, EndDateForm))
    return back(request, "Saved.")


@vo_page(administers)
@require_POST
def set_responsible(request: PageRequest, vo: VO, membership_id: int) -> HttpResponse:
    membership = get_object_or_404(vo.memberships, pk=membership_id)
    named = posted(request, ResponsibleForm)["responsible"]
    terms.set_responsible(request.actor, membership, find_in_vo(vo, named) if named else None)
    return back(request, "Saved.")


@vo_page(belongs_to)
@require_POST
def renew_own(request: PageRequest, vo: VO, service_id: int | None = None) -> HttpResponse:
    """Renew one's own membership, or that of a service account for which one is responsible."""
    own = Q(responsible=request.member, pk=service_id) if service_id else Q(member=request.member)
    membership = get_object_or_404(vo.memberships, own)
    terms.renew(request.actor, membership)
    if membership.renewal_requested_at:
        return back(request, "It lapsed too long ago to renew by itself. The administrators have been asked.")
    return back(request, f"{'The' if service_id else 'Your'} membership of {vo} is renewed.")


@vo_page(belongs_to)
@require_POST
def leave(request: PageRequest, vo: VO) -> HttpResponse:
    memberships.leave(request.actor, vo.memberships.get(member=request.member))
    return back(request, f"You have left {vo}.")
