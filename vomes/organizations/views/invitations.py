from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from vomes.members.accounts import find_account, is_confirmed
from vomes.members.views.entrance import sign_in
from vomes.organizations.forms import AcceptanceForm, InvitationsForm, NewcomerAcceptanceForm
from vomes.organizations.invitations import (
    Invited,
    accept_as_newcomer,
    accept_invitation,
    invite,
    read_addresses,
    resend_invitation,
    revoke_invitation,
)
from vomes.organizations.models import VO, Invitation
from vomes.organizations.permissions import administers
from vomes.organizations.usage import current_usage_policy
from vomes.web.access import PageRequest, public, vo_page
from vomes.web.forms import bind, showing_refusal
from vomes.web.listing import Filter, Listing
from vomes.web.responses import back

_STATUSES = {value: (str(label), Q(status=value)) for value, label in Invitation.Status.choices}
INVITATIONS = Listing(search=["email"], filters=[Filter("status", "Status", _STATUSES)], order="-id")


@vo_page(administers)
def invitations(request: PageRequest, vo: VO) -> HttpResponse:
    form = bind(request, InvitationsForm)
    if form.is_valid():
        with showing_refusal(form):
            invited = invite(request.actor, vo, read_addresses(form.cleaned_data["emails"]))
            messages.success(request, _summary(invited))
            return redirect("organizations:invitations", vo.slug)
    listing = INVITATIONS.page(request, vo.invitations.select_related("invited_by"))
    return render(request, "organizations/invitations.html", {"vo": vo, "form": form, "listing": listing})


@vo_page(administers)
@require_POST
def resend(request: PageRequest, vo: VO, invitation_id: int) -> HttpResponse:
    invitation = get_object_or_404(vo.invitations, pk=invitation_id)
    resend_invitation(request.actor, invitation)
    return back(request, f"The invitation to {invitation.email} is sent again.")


@vo_page(administers)
@require_POST
def revoke(request: PageRequest, vo: VO, invitation_id: int) -> HttpResponse:
    invitation = get_object_or_404(vo.invitations, pk=invitation_id)
    revoke_invitation(request.actor, invitation)
    return back(request, f"The invitation to {invitation.email} is revoked.")


@public
@never_cache
def accept(request: PageRequest, key: str) -> HttpResponse:
    invitation = get_object_or_404(Invitation, key=key)
    if invitation.standing != "pending":
        return render(request, "organizations/invitation_over.html", {"invitation": invitation}, status=410)
    account = find_account(invitation.email)
    is_newcomer = account is None or not is_confirmed(account.member)
    if not is_newcomer and request.user != account:
        if request.user.is_authenticated:
            return render(
                request, "organizations/invitation_over.html", {"invitation": invitation}, status=403
            )
        return redirect_to_login(request.get_full_path())
    return _offer(request, invitation, is_newcomer)


def _offer(request: PageRequest, invitation: Invitation, is_newcomer: bool) -> HttpResponse:
    vo, policy = invitation.vo, current_usage_policy(invitation.vo)
    initial, welcome = {"version": policy.version if policy else None}, f"You have joined {vo}."
    form: AcceptanceForm
    if is_newcomer:
        form = bind(request, NewcomerAcceptanceForm, initial=initial, email=invitation.email)
    else:
        form = bind(request, AcceptanceForm, initial=initial)
    if form.is_valid():
        with showing_refusal(form):
            if is_newcomer:
                return sign_in(request, accept_as_newcomer(invitation, **form.cleaned_data), welcome, "/me/")
            accept_invitation(request.actor, invitation, **form.cleaned_data)
            messages.success(request, welcome)
            return redirect("/me/")
        # The page now shows the newest text, so that is the one to sign.
        form.data = {**request.POST.dict(), **initial}
    context = {"vo": vo, "invitation": invitation, "policy": policy, "form": form}
    return render(request, "organizations/invitation.html", context)


def _summary(invited: Invited) -> str:
    skipped = {"already in the VO": invited.already_members, "already invited": invited.already_invited}
    parts = [f"{invited.sent:,} invited", *(f"{count:,} {why}" for why, count in skipped.items() if count)]
    return f"{', '.join(parts)}."
