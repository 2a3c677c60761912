from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from committees.policy import candidates, representatives
from committees.policy.policies import current_policy
from committees.views.forms import UnitField
from committees.views.members import SEARCHED
from vomes.db.text import search
from vomes.members.models import NAME_LENGTH
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.organizations.vos import find_in_vo
from vomes.web.access import PageRequest, vo_page
from vomes.web.forms import bind, posted, showing_refusal
from vomes.web.listing import Listing
from vomes.web.responses import back

SEATS = Listing()
SUGGESTIONS = 8


class WeightForm(forms.Form):
    weight = UnitField(initial=1, help_text="Above 0 and at most 1. Weights need not add up to 1.")


class AppointmentForm(WeightForm):
    member = forms.CharField(
        max_length=NAME_LENGTH,
        help_text="Type part of the name, email or login of a member of this VO, and pick them.",
        widget=forms.TextInput({"list": "suggestions", "autocomplete": "off"}),
    )
    field_order = ["member", "weight"]


@vo_page(administers)
def committee(request: PageRequest, vo: VO) -> HttpResponse:
    form = bind(request, AppointmentForm)
    if form.is_valid():
        with showing_refusal(form):
            member = find_in_vo(vo, form.cleaned_data["member"])
            representatives.appoint(request.actor, vo, member, form.cleaned_data["weight"])
            return back(request, f"{member} is on the committee.")
    policy = current_policy(vo)
    seats = list(candidates.seats_with_records(policy).order_by("-weight", "pk"))
    context = {
        "vo": vo,
        "form": form,
        "listing": SEATS.page_of(request, seats),
        **vars(candidates.advise(policy, seats)),
    }
    return render(request, "committees/committee.html", context)


@vo_page(administers)
def suggestions(request: PageRequest, vo: VO) -> HttpResponse:
    """Return the options for the appointment form, which htmx asks for as a name is typed."""
    free = vo.memberships.in_good_standing().exclude(member__in=vo.representatives.values("member"))
    found = search(free, SEARCHED, request.GET.get("member", "")).select_related("member")
    return render(request, "committees/_suggestions.html", {"found": found.order_by("member")[:SUGGESTIONS]})


@vo_page(administers)
@require_POST
def set_weight(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    seat = get_object_or_404(vo.representatives, pk=pk)
    representatives.set_weight(request.actor, seat, **posted(request, WeightForm))
    return back(request, f"{seat.member} now has a weight of {seat.weight:g}.")


@vo_page(administers)
@require_POST
def remove(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    seat = get_object_or_404(vo.representatives, pk=pk)
    representatives.remove_representative(request.actor, seat)
    return back(request, f"{seat.member} has left the committee.")
