"""The operator's list of claimed logins."""

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from vomes.members.accounts import confirmed
from vomes.members.claims import confirm_claim, open_claims, reject_claim
from vomes.members.forms import OptionalReasonForm
from vomes.members.models import LoginClaim
from vomes.web.access import PageRequest, operator_only
from vomes.web.forms import posted
from vomes.web.listing import Filter, Listing
from vomes.web.responses import back

_KINDS = {
    "contested": ("Contested", Q(is_held=True) | Q(is_claimed=True)),
    "plain": ("Uncontested", Q(is_held=False, is_claimed=False)),
}
CLAIMS = Listing(
    search=["name", "member__full_name", "member__email"], filters=[Filter("kind", "Kind", _KINDS)]
)


@operator_only
def waiting(request: PageRequest) -> HttpResponse:
    claims = open_claims().select_related("member__institution").annotate(is_confirmed=confirmed("member"))
    listing = CLAIMS.page(request, claims)
    return render(request, "members/claims.html", {"listing": listing})


@operator_only
@require_POST
def confirm(request: PageRequest, claim_id: int) -> HttpResponse:
    claim = get_object_or_404(LoginClaim, pk=claim_id)
    confirm_claim(request.actor, claim)
    return back(request, f"“{claim}” now belongs to {claim.member}.")


@operator_only
@require_POST
def reject(request: PageRequest, claim_id: int) -> HttpResponse:
    claim = get_object_or_404(LoginClaim, pk=claim_id)
    reject_claim(request.actor, claim, **posted(request, OptionalReasonForm))
    return back(request, f"The claim to “{claim}” is rejected.")
