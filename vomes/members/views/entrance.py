"""The ways in that allauth does not provide: confirming an email, and creating the first operator."""

from allauth.account.utils import perform_login
from django.contrib import messages
from django.contrib.auth import logout
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.views.decorators.cache import never_cache

from vomes.errors import Conflict, Refusal
from vomes.members.accounts import update_profile
from vomes.members.actors import Actor
from vomes.members.adapter import AWAITING_CONFIRMATION
from vomes.members.confirmation import accept_confirmation, read_confirmation, resend_confirmation
from vomes.members.forms import EmailForm, FirstOperatorForm, NewAccountForm
from vomes.members.limits import limit
from vomes.members.models import Account
from vomes.members.setup import create_first_operator, opens_setup
from vomes.web.access import PageRequest, public
from vomes.web.forms import bind, showing_refusal


@public
@never_cache
def confirm(request: PageRequest, key: str) -> HttpResponse:
    """A GET changes nothing, because mail scanners open links."""
    try:
        account, next_url = read_confirmation(key)
    except Conflict as conflict:
        messages.info(request, str(conflict))
        return redirect("account_login")
    except Refusal:
        return render(request, "members/link_expired.html", status=400)
    member = account.member
    needs_password = request.session.get(AWAITING_CONFIRMATION) != account.pk
    initial = NewAccountForm.initial_for(member)
    form = bind(request, NewAccountForm, initial=initial, email=account.email, needs_password=needs_password)
    if form.is_valid():
        password = form.cleaned_data.pop("password", None)
        with showing_refusal(form):
            with transaction.atomic():
                update_profile(Actor.of(account), member, **form.cleaned_data)
                accept_confirmation(account, password)
            return sign_in(request, account, "Your email is confirmed.", next_url)
    return render(request, "members/confirm.html", {"form": form, "email": member.email})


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
    """Through allauth, so that a second factor is still asked for."""
    logout(request)
    messages.success(request, message)
    is_safe = url_has_allowed_host_and_scheme(next_url, request.get_host())
    response: HttpResponse = perform_login(request, account, redirect_url=next_url if is_safe else None)
    return response
