"""The public pages: choosing a VO and applying to it."""

import re
from collections import defaultdict
from typing import Any, cast

from django import forms
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string

from committees.applications import applying
from committees.applications.sponsoring import takes_sponsors
from committees.models import Application
from committees.rosters.directories.sites import how_checked, proofs_by_site
from committees.views.sponsors import SPONSOR_HELP
from vomes.members.accounts import update_profile
from vomes.members.limits import limit
from vomes.members.models import NAME_LENGTH, Login, Member
from vomes.members.texts import EMAIL_LENGTH
from vomes.organizations.models import VO
from vomes.organizations.usage import current_usage_policy
from vomes.web.access import PageRequest, public
from vomes.web.forms import TEXT_LENGTH, TextField, bind, showing_refusal
from vomes.web.listing import Listing

DIRECTORY = Listing(search=["name", "description"], order="name", size=20)
# Whether each choice makes a user, and a provider.
ROLES = {"user": (True, False), "provider": (False, True), "both": (True, True)}
ROLE_NAMES = {roles: name for name, roles in ROLES.items()}
MOST_CHECKBOXES = 12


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
    site = forms.ChoiceField(label="Site where you have run jobs", required=False)
    logins = forms.CharField(
        label="Your login there",
        required=False,
        max_length=TEXT_LENGTH,
        help_text="The jobs that you ran speak for you. For more, add login@site after a comma.",
        widget=forms.TextInput({"autocapitalize": "none", "spellcheck": "false"}),
    )
    sponsor = forms.CharField(required=False, max_length=NAME_LENGTH, help_text=SPONSOR_HELP)
    groups = forms.MultipleChoiceField(
        label="Groups to join", required=False, help_text="Their managers are asked once you are admitted."
    )
    accepts_usage_policy = forms.BooleanField(label="I accept the usage policy")

    def __init__(self, *args: Any, vo: VO, member: Member | None, must_sign: bool) -> None:
        super().__init__(*args)
        if member:
            del self.fields["full_name"], self.fields["email"]
            roles = member.is_user, member.is_provider
            self.initial = {"role": ROLE_NAMES.get(roles), "institution": member.institution}
            # What is left out stays as it is.
            self.fields["role"].required = self.fields["institution"].required = False
        self.sites = proofs_by_site()
        self._offer_sites()
        self._offer_groups(vo)
        if not takes_sponsors(vo):
            del self.fields["sponsor"]
        if not must_sign:
            del self.fields["accepts_usage_policy"]

    def _offer_groups(self, vo: VO) -> None:
        names = list(vo.groups.without_roles().values_list("name", flat=True))
        field = cast(forms.MultipleChoiceField, self.fields["groups"])
        if len(names) <= MOST_CHECKBOXES:
            field.widget = forms.CheckboxSelectMultiple()
        field.choices = [(name, name) for name in names]
        if not names:
            del self.fields["groups"]

    def _offer_sites(self) -> None:
        if not self.sites:
            del self.fields["site"]
            self.fields["logins"].label = "Your site logins"
            return
        by_check = defaultdict(list)
        for site, proofs in self.sites.items():
            by_check[how_checked(proofs)].append(site)
        field = cast(forms.ChoiceField, self.fields["site"])
        field.choices = [
            ("", "Choose…"),
            *((f"Checked {how}", [(name, name) for name in names]) for how, names in by_check.items()),
        ]
        field.help_text = render_to_string("committees/_login_checks.html", {"checks": by_check.items()})
        if len(self.sites) == 1:
            field.initial = next(iter(self.sites))

    def clean(self) -> None:
        """Turn the site and what was typed into a list of logins as job records spell them."""
        site = self.cleaned_data.pop("site", "") or (next(iter(self.sites)) if len(self.sites) == 1 else "")
        typed = [
            name
            for part in re.split(r"[\n,;]", self.cleaned_data.get("logins", ""))
            if (name := part.strip())
        ]
        spellings = [*typed, *(f"{name}@{site}" for name in typed)]
        on_record = set(Login.objects.filter(name__in=spellings).values_list("name", flat=True))
        logins = self.cleaned_data["logins"] = []
        for name in typed:
            # A table of jobs can name its users without a site.
            if (name in on_record or "@" in name or not self.sites) and f"{name}@{site}" not in on_record:
                logins.append(name)
            elif site:
                logins.append(f"{name}@{site}")
            else:
                self.add_error("site", f"Choose the site where you are “{name}”.")


@public
def directory(request: PageRequest) -> HttpResponse:
    listing = DIRECTORY.page(request, VO.objects.open())
    return render(request, "committees/directory.html", {"listing": listing})


@public
def apply(request: PageRequest, vo: VO) -> HttpResponse:
    member, usage_policy = request.actor.member, current_usage_policy(vo)
    form = bind(request, ApplicationForm, vo=vo, member=member, must_sign=usage_policy is not None)
    if form.is_valid():
        with showing_refusal(form):
            if member:
                return redirect("committees:status", _apply(request, vo, member, **form.cleaned_data).pk)
            _register(request, vo, **form.cleaned_data)
            return redirect("committees:applied", vo.slug)
    context = {"vo": vo, "form": form, "usage_policy": usage_policy}
    obstacle = applying.obstacle(vo, member) if member else ""
    held = member.logins.exclude(basis="").order_by("name") if member else []
    return render(request, "committees/apply.html", {**context, "obstacle": obstacle, "held": held})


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
