"""The public pages: choosing a VO and applying to it."""

import re
from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render

from committees.applications import applying
from committees.applications.sponsoring import takes_sponsors
from committees.models import Application
from committees.views.sponsors import SPONSOR_HELP
from vomes.members.accounts import update_profile
from vomes.members.limits import limit
from vomes.members.models import NAME_LENGTH, Member
from vomes.members.texts import EMAIL_LENGTH
from vomes.organizations.models import VO
from vomes.organizations.usage import current_usage_policy
from vomes.web.access import PageRequest, public
from vomes.web.forms import TextField, bind, showing_refusal
from vomes.web.listing import Listing

DIRECTORY = Listing(search=["name", "description"], order="name", size=20)
# Whether each choice makes a user, and a provider.
ROLES = {"user": (True, False), "provider": (False, True), "both": (True, True)}
ROLE_NAMES = {roles: name for name, roles in ROLES.items()}


class ApplicationForm(forms.Form):
    full_name = forms.CharField(
        label="Name", max_length=NAME_LENGTH, widget=forms.TextInput({"autocomplete": "name"})
    )
    email = forms.EmailField(max_length=EMAIL_LENGTH, widget=forms.EmailInput({"autocomplete": "email"}))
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
    sponsor = forms.CharField(required=False, max_length=NAME_LENGTH, help_text=SPONSOR_HELP)
    accepts_usage_policy = forms.BooleanField(label="I accept the usage policy")

    def __init__(self, *args: Any, member: Member | None, must_sign: bool, takes_sponsors: bool) -> None:
        super().__init__(*args)
        if member:
            del self.fields["full_name"], self.fields["email"]
            roles = member.is_user, member.is_provider
            self.initial = {"role": ROLE_NAMES.get(roles), "institution": member.institution}
            # What is left out stays as it is.
            self.fields["role"].required = self.fields["institution"].required = False
        if not takes_sponsors:
            del self.fields["sponsor"]
        if not must_sign:
            del self.fields["accepts_usage_policy"]

    def clean_logins(self) -> list[str]:
        return [name for part in re.split(r"[\n,;]", self.cleaned_data["logins"]) if (name := part.strip())]


@public
def directory(request: PageRequest) -> HttpResponse:
    listing = DIRECTORY.page(request, VO.objects.open())
    return render(request, "committees/directory.html", {"listing": listing})


@public
def apply(request: PageRequest, vo: VO) -> HttpResponse:
    member, usage_policy = request.actor.member, current_usage_policy(vo)
    form = bind(
        request,
        ApplicationForm,
        member=member,
        must_sign=usage_policy is not None,
        takes_sponsors=takes_sponsors(vo),
    )
    if form.is_valid():
        with showing_refusal(form):
            if member:
                return redirect("committees:status", _apply(request, vo, member, **form.cleaned_data).pk)
            _register(request, vo, **form.cleaned_data)
            return redirect("committees:applied", vo.slug)
    context = {"vo": vo, "form": form, "usage_policy": usage_policy}
    obstacle = applying.obstacle(vo, member) if member else ""
    return render(request, "committees/apply.html", {**context, "obstacle": obstacle})


@transaction.atomic
def _apply(
    request: PageRequest, vo: VO, member: Member, *, role: str, institution: str, **values: Any
) -> Application:
    is_user, is_provider = ROLES.get(role, (None, None))
    profile = {"full_name": str(member), "institution": institution or str(member.institution or "")}
    update_profile(request.actor, member, is_user=is_user, is_provider=is_provider, **profile)
    return applying.apply(request.actor, vo, member, **values)


def _register(request: PageRequest, vo: VO, *, role: str, **values: Any) -> None:
    limit(request, "register", values["email"])
    is_user, is_provider = ROLES[role]
    applying.register_and_apply(vo, is_user=is_user, is_provider=is_provider, **values)


@public
def applied(request: PageRequest, vo: VO) -> HttpResponse:
    return render(request, "committees/applied.html", {"vo": vo})
