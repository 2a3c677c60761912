"""A representative's own pages."""

from dataclasses import asdict
from typing import Any

from django import forms
from django.db.models import OuterRef, Q, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from committees.models import Opinion
from committees.permissions import represents
from committees.policy.policies import current_policy
from committees.policy.representatives import set_stance
from committees.views.forms import StanceForm, UnitField
from committees.views.queue import APPLICANT_FIELDS
from reputation.models import LocalOverride
from reputation.stored.overrides import clear_override, set_override
from vomes.members.models import NAME_LENGTH
from vomes.organizations.models import VO
from vomes.organizations.vos import find_in_vo
from vomes.web.access import PageRequest, vo_page
from vomes.web.forms import bind, posted, showing_refusal
from vomes.web.listing import Filter, Listing
from vomes.web.responses import back

INBOX = Listing(
    search=APPLICANT_FIELDS,
    filters=[
        Filter(
            "show",
            "Cases",
            {
                "open": ("Without my opinion", Q(own_opinion=None)),
                "asked": ("Opinion asked for", Q(own_opinion=None, opinions_asked_at__isnull=False)),
                "given": ("With my opinion", Q(own_opinion__isnull=False)),
            },
        )
    ],
    order="created_at",
)
OVERRIDES = Listing(order="-id", size=20)


class OwnStanceForm(StanceForm):
    """Empty fields follow the policy, whose values stand in them as hints."""

    def __init__(self, *args: Any, defaults: dict[str, float], **options: Any) -> None:
        super().__init__(*args, **options)
        for name, field in self.fields.items():
            field.required, field.initial, field.widget.attrs["placeholder"] = False, None, defaults[name]


class OverrideForm(forms.Form):
    member = forms.CharField(
        max_length=NAME_LENGTH, help_text="The name, email or login of a member or applicant."
    )
    value = UnitField(
        label="My own reputation of them (Lr)", help_text="From 0, never again, to 1, without fault."
    )


@vo_page(represents)
def inbox(request: PageRequest, vo: VO) -> HttpResponse:
    own = Opinion.objects.filter(application=OuterRef("pk"), author=request.member).values("judgment")
    cases = vo.applications.queued().exclude(member=request.member).annotate(own_opinion=Subquery(own))
    listing = INBOX.page(request, cases.select_related("member__institution", "verdict", "claimed_by"))
    return render(request, "committees/inbox.html", {"vo": vo, "listing": listing})


@vo_page(represents)
def stance(request: PageRequest, vo: VO) -> HttpResponse:
    seat = vo.representatives.get(member=request.member)
    form = bind(request, OwnStanceForm, initial=seat.own_values, defaults=asdict(current_policy(vo).stance))
    if form.is_valid():
        with showing_refusal(form):
            set_stance(request.actor, seat, **form.cleaned_data)
            return back(request, "Saved.")
    listing = OVERRIDES.page(
        request, LocalOverride.objects.filter(observer=request.member).select_related("subject")
    )
    context = {"vo": vo, "seat": seat, "form": form, "override_form": OverrideForm(), "listing": listing}
    return render(request, "committees/stance.html", context)


@vo_page(represents)
@require_POST
def override(request: PageRequest, vo: VO) -> HttpResponse:
    values = posted(request, OverrideForm)
    subject = find_in_vo(vo, values["member"], or_applicant=True)
    set_override(request.actor, request.member, subject, values["value"])
    return back(request, f"Your reputation of {subject} is now {values['value']:g}.")


@vo_page(represents)
@require_POST
def remove_override(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    subject = get_object_or_404(LocalOverride, pk=pk, observer=request.member).subject
    clear_override(request.actor, request.member, subject)
    return back(request, f"Your reputation of {subject} follows your shared jobs again.")
