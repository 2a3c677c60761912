"""The ways in that allauth does not provide: confirming an email, and creating the first operator."""

from allauth.account.utils import perform_login
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth.views import redirect_to_login
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache

from vomes.errors import Refusal
from vomes.members.accounts import discard_visitor_requests, is_confirmed, update_profile
from vomes.members.actors import Actor
from vomes.members.adapter import AWAITING_CONFIRMATION
from vomes.members.confirmation import (
    accept_confirmation,
    read_confirmation,
    resend_confirmation,
)
from vomes.members.forms import EmailForm, FirstOperatorForm, NewAccountForm
from vomes.members.limits import limit
from vomes.members.listings import acceptable_on_confirming, waiting_requests
from vomes.members.models import Account, LoginClaim
from vomes.members.setup import create_first_operator, opens_setup
from vomes.web.access import PageRequest, public
from vomes.web.forms import bind, showing_refusal


@public
@never_cache
def confirm(request: PageRequest, key: str) -> HttpResponse:
    """Confirm an email. A GET changes nothing, because mail scanners open links."""
    try:
        account, next_url = read_confirmation(key)
    except Refusal:
        return render(request, "members/link_expired.html", status=400)
    member = account.member
    if is_confirmed(member):
        messages.info(request, "This email is already confirmed.")
        return redirect_to_login(next_url) if next_url else redirect("account_login")
    listings = acceptable_on_confirming(account)
    needs_password = request.session.get(AWAITING_CONFIRMATION) != account.pk
    initial = NewAccountForm.initial_for(listings[0] if listings and not member.full_name else member)
    form = bind(request, NewAccountForm, initial=initial, email=account.email, needs_password=needs_password)
    if form.is_valid():
        password, is_not_mine = form.cleaned_data.pop("password", None), "not_mine" in request.POST
        with showing_refusal(form):
            with transaction.atomic():
                update_profile(Actor.of(account), member, **form.cleaned_data)
                if is_not_mine:
                    discard_visitor_requests(member)
                accept_confirmation(account, password, [] if is_not_mine else listings)
            if asked := waiting_requests(account.member).first():
                next_url = reverse("members:listing", args=[asked.key])
            return sign_in(request, account, "Your email is confirmed.", next_url)
    context = {
        "form": form,
        "email": member.email,
        "listings": listings,
        "applications": member.applications.filter(status="unconfirmed").select_related("vo"),
        "claims": member.claims.filter(status=LoginClaim.Status.PENDING),
    }
    return render(request, "members/confirm.html", context)


@public
def resend(request: PageRequest) -> HttpResponse:
    form = bind(request, EmailForm)
    if form.is_valid():
        with showing_refusal(form):
            limit(request, "resend", form.cleaned_data["email"])
            resend_confirmation(form.cleaned_data["email"])
            return redirect("account_email_verification_sent")
    return render(request, "members/resend.html", {"form": form})


@public
@never_cache
def setup(request: PageRequest, key: str) -> HttpResponse:
    if not opens_setup(key):
        raise Http404
    form = bind(request, FirstOperatorForm)
    if form.is_valid():
        with showing_refusal(form):
            return sign_in(request, create_first_operator(**form.cleaned_data), "You are the operator.")
    return render(request, "members/setup.html", {"form": form})


def sign_in(request: PageRequest, account: Account, message: str, next_url: str = "") -> HttpResponse:
    """Sign in through allauth, so that a second factor is still asked for."""
    logout(request)
    messages.success(request, message)
    is_safe = url_has_allowed_host_and_scheme(next_url, request.get_host())
    response: HttpResponse = perform_login(request, account, redirect_url=next_url if is_safe else None)
    return response
