"""A sponsor's answer, and what administrators see of sponsors and probations."""

from django import forms
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from committees.applications import sponsoring
from committees.models import Sponsorship
from committees.policy.policies import current_policy
from committees.sponsors import probation, results
from committees.sponsors.requests import read_link
from committees.views.forms import ReasonForm
from vomes.members.actors import Actor
from vomes.members.models import NAME_LENGTH
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, public, signed_in, vo_page
from vomes.web.forms import TextField, bind, posted, showing_refusal
from vomes.web.listing import Filter, Listing
from vomes.web.responses import back

Status = Sponsorship.Status
SPONSOR_HELP = "No jobs yet? Give the email of someone in this VO who knows you, such as your supervisor."
SPONSORS_SHOWN = 50
STATES = {
    "running": ("On probation", ~Q(status__in=[Status.PASSED, Status.ENDED])),
    "ran-out": ("Waiting for you", Q(status=Status.RAN_OUT)),
    "passed": ("Passed", Q(status=Status.PASSED)),
    "ended": ("Left or removed", Q(status=Status.ENDED)),
}
NEWCOMERS = Listing(
    search=["member__full_name", "member__email", "sponsor__full_name"],
    filters=[Filter("state", "State", STATES)],
    order="-id",
)


class SponsorForm(forms.Form):
    sponsor = forms.CharField(max_length=NAME_LENGTH, help_text=SPONSOR_HELP)


class CommentForm(forms.Form):
    comment = TextField(required=False, rows=2, help_text="For the administrators only.")


@public
def request_page(request: PageRequest, key: str) -> HttpResponse:
    """Let whoever has the link from the sponsor's mail answer that one request."""
    sponsorship, form = read_link(key), bind(request, CommentForm)
    if form.is_valid() and request.POST.get("answer") in ("vouch", "refuse"):
        with showing_refusal(form):
            sponsor, vouch = Actor(member=sponsorship.sponsor), request.POST["answer"] == "vouch"
            sponsoring.answer_request(sponsor, sponsorship, vouch=vouch, **form.cleaned_data)
            return redirect(request.path)
    context = {
        "sponsorship": sponsorship,
        "form": form,
        "is_open": Sponsorship.objects.awaiting_sponsor().contains(sponsorship),
        "days": current_policy(sponsorship.vo).probation_days,
    }
    return render(request, "committees/sponsor_request.html", context)


@signed_in
@require_POST
def name_sponsor(request: PageRequest, pk: int) -> HttpResponse:
    application = get_object_or_404(request.member.applications, pk=pk)
    sponsoring.name_sponsor(request.actor, application, **posted(request, SponsorForm))
    return back(request, "If they can sponsor you, we ask them now.")


@vo_page(administers)
def sponsors(request: PageRequest, vo: VO) -> HttpResponse:
    context = {
        "vo": vo,
        "policy": current_policy(vo),
        "sponsors": results.sponsors_with_results(vo).order_by("-in_trouble", "-admitted", "pk")[
            :SPONSORS_SHOWN
        ],
        "listing": NEWCOMERS.page(
            request, vo.sponsorships.admitted().select_related("member", "sponsor", "application")
        ),
    }
    return render(request, "committees/sponsors.html", context)


@vo_page(administers)
@require_POST
def settle_probation(request: PageRequest, vo: VO, pk: int, extend: bool) -> HttpResponse:
    sponsorship = get_object_or_404(vo.sponsorships, pk=pk)
    settle = probation.extend_probation if extend else probation.end_probation
    settle(request.actor, sponsorship, **posted(request, ReasonForm))
    return back(
        request, "The probation is extended." if extend else f"{sponsorship.member} is a full member."
    )
