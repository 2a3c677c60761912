"""A member's own account."""

from allauth.account.decorators import reauthentication_required
from django.contrib import messages
from django.contrib.auth import logout
from django.http import HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from vomes.members.accounts import update_profile
from vomes.members.claims import claim_logins, withdraw_claim
from vomes.members.confirmation import change_email, read_new_email, request_new_email
from vomes.members.download import personal_data
from vomes.members.erasure import erase
from vomes.members.forms import EmailForm, ErasureForm, LoginNameForm, NameForm
from vomes.members.limits import limit
from vomes.members.linking import disown_login
from vomes.members.listings import waiting_requests
from vomes.members.models import LoginClaim
from vomes.signon.identities import is_connected
from vomes.web.access import PageRequest, signed_in
from vomes.web.forms import bind, posted, showing_refusal
from vomes.web.responses import back


@signed_in
def account(request: PageRequest) -> HttpResponse:
    member = request.member
    form = bind(request, NameForm, initial=NameForm.initial_for(member))
    if form.is_valid():
        with showing_refusal(form):
            update_profile(request.actor, member, **form.cleaned_data)
            messages.success(request, "Your profile is saved.")
            return redirect("members:account")
    context = {
        "form": form,
        "member": member,
        "logins": member.logins.prefetch_related("confirmed_in").order_by("name"),
        "is_connected": is_connected(member.account),
        "link_requests": waiting_requests(member),
        "claims": member.claims.exclude(status=LoginClaim.Status.CONFIRMED).order_by("name"),
    }
    return render(request, "members/account.html", context)


@signed_in
@require_POST
def claim(request: PageRequest) -> HttpResponse:
    limit(request, "claim")
    name = posted(request, LoginNameForm)["name"]
    if claim_logins(request.actor, request.member, [name]):
        return back(request, f"“{name}” will count once an administrator has confirmed that it is yours.")
    return back(request, f"“{name}” is already on your list.")


@signed_in
@require_POST
def withdraw(request: PageRequest, claim_id: int) -> HttpResponse:
    withdraw_claim(request.actor, get_object_or_404(request.member.claims, pk=claim_id))
    return back(request, "The claim is withdrawn.")


@signed_in
@require_POST
def disown(request: PageRequest, login_id: int) -> HttpResponse:
    login = get_object_or_404(request.member.logins, pk=login_id)
    disown_login(request.actor, login)
    return back(request, f"“{login}” and its jobs are no longer yours.")


@signed_in
@reauthentication_required  # type: ignore[untyped-decorator]
def email(request: PageRequest) -> HttpResponse:
    form = bind(request, EmailForm)
    if form.is_valid():
        with showing_refusal(form):
            limit(request, "email", request.member.email)
            address = form.cleaned_data["email"]
            request_new_email(request.actor, request.member.account, address)
            messages.success(request, f"To finish, follow the link that we have mailed to {address}.")
            return redirect("members:account")
    return render(request, "members/email.html", {"form": form})


@signed_in
def confirm_new_email(request: PageRequest, key: str) -> HttpResponse:
    _, address = read_new_email(request.actor, key)
    if request.method != "POST":
        return render(request, "members/confirm_new_email.html", {"email": address})
    change_email(request.actor, key)
    messages.success(request, f"Your email is now {address}.")
    return redirect("members:account")


@signed_in
@never_cache
def download(request: PageRequest) -> StreamingHttpResponse:
    headers = {"Content-Disposition": 'attachment; filename="my-data.json"'}
    return StreamingHttpResponse(
        personal_data(request.member), content_type="application/json", headers=headers
    )


@signed_in
@reauthentication_required  # type: ignore[untyped-decorator]
def erase_own(request: PageRequest) -> HttpResponse:
    form = bind(request, ErasureForm)
    if form.is_valid():
        with showing_refusal(form):
            erase(request.actor, request.member)
            logout(request)
            messages.success(request, "Your account and personal data are erased.")
            return redirect("/")
    return render(request, "members/erase.html", {"form": form})
