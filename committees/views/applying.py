"""The public pages: choosing a VO and applying to it."""

import re
from typing import Any

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render

from committees import applications
from vomes.members.accounts import limit
from vomes.members.models import NAME_LENGTH
from vomes.organizations.models import VO
from vomes.organizations.usage import current_usage_policy
from vomes.web.access import PageRequest, public
from vomes.web.forms import TextField, bind, showing_refusal
from vomes.web.listing import Listing

DIRECTORY = Listing(search=["name", "description"], order="name", size=20)


class ApplicationForm(forms.Form):
    full_name = forms.CharField(
        label="Name", max_length=NAME_LENGTH, widget=forms.TextInput({"autocomplete": "name"})
    )
    email = forms.EmailField(max_length=254, widget=forms.EmailInput({"autocomplete": "email"}))
    institution = forms.CharField(
        max_length=NAME_LENGTH, widget=forms.TextInput({"autocomplete": "organization"})
    )
    role = forms.ChoiceField(
        label="I want to",
        choices=[
            ("user", "Run jobs (user)"),
            ("provider", "Offer resources (provider)"),
            ("both", "Do both"),
        ],
        initial="user",
        widget=forms.RadioSelect,
    )
    purpose = TextField(help_text="A sentence or two on what you will work on.")
    logins = TextField(
        label="Site logins",
        required=False,
        rows=2,
        help_text="One on each line, as login@site. Once confirmed, the jobs you ran there speak for you.",
    )
    accepts_usage_policy = forms.BooleanField(label="I accept the usage policy")

    def __init__(self, *args: Any, is_known: bool, must_sign: bool) -> None:
        super().__init__(*args)
        if is_known:
            for name in "full_name", "email", "institution", "role":
                del self.fields[name]
        if not must_sign:
            del self.fields["accepts_usage_policy"]

    def clean_logins(self) -> list[str]:
        return [name for part in re.split(r"[\n,;]", self.cleaned_data["logins"]) if (name := part.strip())]


@public
def directory(request: PageRequest) -> HttpResponse:
    listing = DIRECTORY.page(request, VO.objects.filter(closed_at__isnull=True))
    return render(request, "committees/directory.html", {"listing": listing})


@public
def apply(request: PageRequest, vo: VO) -> HttpResponse:
    member, usage_policy = request.actor.member, current_usage_policy(vo)
    form = bind(request, ApplicationForm, is_known=member is not None, must_sign=usage_policy is not None)
    if form.is_valid():
        with showing_refusal(form):
            if member:
                return redirect(
                    "committees:status", applications.apply(request.actor, vo, member, **form.cleaned_data).pk
                )
            _register(request, vo, **form.cleaned_data)
            return redirect("committees:applied", vo.slug)
    context = {"vo": vo, "form": form, "usage_policy": usage_policy}
    obstacle = applications.obstacle(vo, member) if member else ""
    return render(request, "committees/apply.html", {**context, "obstacle": obstacle})


def _register(request: PageRequest, vo: VO, *, role: str, **values: Any) -> None:
    limit(request, "register")
    applications.register_and_apply(vo, is_user=role != "provider", is_provider=role != "user", **values)


@public
def applied(request: PageRequest, vo: VO) -> HttpResponse:
    return render(request, "committees/applied.html", {"vo": vo})
