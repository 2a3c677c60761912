"""The operator's pages about members."""

from django.contrib import messages
from django.db.models import F, FilteredRelation, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from vomes.members.accounts import confirmed, is_confirmed
from vomes.members.claims import open_claims
from vomes.members.erasure import erase
from vomes.members.forms import LoginNameForm, SwitchForm
from vomes.members.infrastructure import set_operator, set_trusted, set_vetted
from vomes.members.linking import link_login, merge_members, order_for_merge, unlink_login
from vomes.members.lookups import find_member
from vomes.members.models import Login, Member
from vomes.web.access import PageRequest, operator_only
from vomes.web.forms import posted, showing_refusal
from vomes.web.listing import Filter, Listing
from vomes.web.responses import back

_ROLES = {
    "user": ("Users", Q(is_user=True)),
    "provider": ("Providers", Q(is_provider=True)),
    "vetted": ("Vetted providers", Q(is_provider=True, is_vetted=True)),
    "unvetted": ("Unvetted providers", Q(is_provider=True, is_vetted=False)),
}
_ACCOUNTS = {
    "confirmed": ("With an account", Q(is_confirmed=True)),
    "unconfirmed": ("Email unconfirmed", Q(account__isnull=False, is_confirmed=False)),
    "none": ("Without an account", Q(account__isnull=True)),
}
MEMBERS = Listing(
    search=["logins__name", "full_name", "email", "institution__name"],
    filters=[Filter("role", "Role", _ROLES), Filter("account", "Account", _ACCOUNTS)],
    sorts={"name": "name", "institution": "institution__name", "jobs": "jobs", "reputation": "reputation"},
    order="name",
)
LOGINS = Listing(order="name", size=20)


@operator_only
def all_members(request: PageRequest) -> HttpResponse:
    # The scores belong to an app above this one, so they are reached by name.
    members = Member.objects.select_related("institution").annotate(
        is_confirmed=confirmed("pk"),
        score=FilteredRelation("reputations", condition=Q(reputations__method="guarded")),
        reputation=F("score__value"),
        jobs=F("score__interactions"),
    )
    return render(request, "members/all.html", {"listing": MEMBERS.page(request, members.distinct())})


@operator_only
def detail(request: PageRequest, member_id: int) -> HttpResponse:
    member = get_object_or_404(Member, pk=member_id)
    context = {
        "member": member,
        "is_confirmed": is_confirmed(member),
        "listing": LOGINS.page(request, member.logins.prefetch_related("confirmed_in")),
        "claims": open_claims([member.pk]),
        "memberships": member.memberships.select_related("vo").order_by("vo__name"),
        "administrations": member.administrations.select_related("vo").order_by("vo__name"),
    }
    return render(request, "members/detail.html", context)


@operator_only
@require_POST
def link(request: PageRequest, member_id: int) -> HttpResponse:
    member, name = get_object_or_404(Member, pk=member_id), posted(request, LoginNameForm)["name"]
    link_login(request.actor, member, name)
    return back(request, f"“{name}” now belongs to {member}.")


@operator_only
@require_POST
def unlink(request: PageRequest, login_id: int) -> HttpResponse:
    member = unlink_login(request.actor, get_object_or_404(Login, pk=login_id))
    return back(request, f"“{member}” is a member of its own again.")


@operator_only
def merge(request: PageRequest, member_id: int) -> HttpResponse:
    """Merge two members, after showing both: a merge cannot be undone."""
    member = get_object_or_404(Member, pk=member_id)
    if request.method == "POST":
        survivor = merge_members(request.actor, member, find_member(posted(request, LoginNameForm)["name"]))
        messages.success(request, "The two are now one member.")
        return redirect("members:detail", survivor.pk)
    form = LoginNameForm(request.GET or None)
    context: dict[str, object] = {"member": member, "form": form}
    if form.is_valid():
        with showing_refusal(form):
            context["pair"] = order_for_merge(member, find_member(form.cleaned_data["name"]))
    return render(request, "members/merge.html", context)


@operator_only
@require_POST
def vet(request: PageRequest, member_id: int) -> HttpResponse:
    member = get_object_or_404(Member, pk=member_id)
    set_vetted(request.actor, member, posted(request, SwitchForm)["on"])
    return back(request, f"{member} is {'now' if member.is_vetted else 'no longer'} vetted.")


@operator_only
@require_POST
def trust(request: PageRequest, member_id: int) -> HttpResponse:
    member = get_object_or_404(Member, pk=member_id)
    set_trusted(request.actor, member, posted(request, SwitchForm)["on"])
    return back(request, f"{member} is {'now' if member.is_trusted else 'no longer'} a trusted witness.")


@operator_only
@require_POST
def appoint(request: PageRequest, member_id: int) -> HttpResponse:
    member, is_operator = get_object_or_404(Member, pk=member_id), posted(request, SwitchForm)["on"]
    set_operator(request.actor, member, is_operator)
    response = back(request, f"{member} is {'now' if is_operator else 'no longer'} an operator.")
    return redirect("members:account") if request.actor.is_member(member) else response


@operator_only
@require_POST
def erase_member(request: PageRequest, member_id: int) -> HttpResponse:
    erase(request.actor, get_object_or_404(Member, pk=member_id))
    return back(request, "Their account and personal data are erased.")
