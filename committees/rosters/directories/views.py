"""The operator's page on how logins are proved."""

import secrets
from io import BytesIO
from itertools import islice

from django import forms
from django.contrib import messages
from django.core.cache import cache
from django.core.files.uploadedfile import UploadedFile
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from committees.rosters.directories import importing
from committees.rosters.directories.overview import site_checks
from committees.rosters.formats.directory import read_directory
from committees.rosters.uploads import UPLOAD_MB, read_upload
from reputation.formats.source import open_source
from vomes.errors import Refusal
from vomes.members.models import NAME_LENGTH
from vomes.signon import logins
from vomes.signon.identities import configured_issuer
from vomes.web.access import PageRequest, operator_only
from vomes.web.forms import bind, posted, showing_refusal
from vomes.web.responses import back

ROWS_SHOWN = 10
PREVIEW_SECONDS = 3600


class SiteForm(forms.Form):
    site = forms.CharField(
        max_length=NAME_LENGTH, widget=forms.TextInput({"list": "sites"}), help_text="As in the job records."
    )


class DirectoryForm(SiteForm):
    file = forms.FileField(
        label="Directory",
        max_length=255,
        help_text=f"A table of login and email, or the output of ldapsearch. Up to {UPLOAD_MB} MB.",
    )


class RuleForm(SiteForm):
    claim = forms.CharField(
        max_length=NAME_LENGTH,
        initial="preferred_username",
        help_text="Choose one that users cannot edit at the provider.",
    )
    suffix = forms.CharField(
        max_length=NAME_LENGTH,
        required=False,
        help_text="Such as @kth.se. The value must end with it, and the rest is the login.",
    )


@operator_only
def overview(request: PageRequest) -> HttpResponse:
    sites = site_checks()
    initial = {"site": sites[0].site} if len(sites) == 1 else {}
    form = bind(request, DirectoryForm, initial=initial)
    if form.is_valid():
        with showing_refusal(form):
            return _preview(request, **form.cleaned_data)
    rule_form = RuleForm(initial=initial, auto_id="rule_%s") if configured_issuer() else None
    context = {"sites": sites, "form": form, "rule_form": rule_form, "issuer": configured_issuer()}
    return render(request, "directories/overview.html", context)


def _preview(request: PageRequest, site: str, file: "UploadedFile[bytes]") -> HttpResponse:
    with open_source(BytesIO(read_upload(file)), name=file.name) as source:
        directory = importing.check_directory(site, read_directory(source))
    # It names people who may never apply, so it waits in the cache and not in the database.
    cache.set(f"directory:{(key := secrets.token_hex(16))}", directory, PREVIEW_SECONDS)
    counts = importing.count_changes(directory)
    context = {
        "key": key,
        "directory": directory,
        "counts": importing.described(counts),
        "is_on_record": counts["on_record"] > 0,
        "notes": source.notes,
        "bad_rows": directory.bad_rows[:ROWS_SHOWN],
        "sample": [(login, sorted(emails)) for login, emails in islice(directory.emails.items(), ROWS_SHOWN)],
    }
    return render(request, "directories/preview.html", context)


@operator_only
@require_POST
def confirm(request: PageRequest, key: str) -> HttpResponse:
    if (directory := cache.get(f"directory:{key}")) is None:
        raise Refusal("This preview has expired. Upload the file again.")
    counts = importing.import_directory(
        request.actor, directory, skip_bad_rows="skip_bad_rows" in request.POST
    )
    cache.delete(f"directory:{key}")
    messages.success(request, f"Imported {counts['logins']:,} logins at {directory.site}.")
    return redirect("rosters:login-checks")


@operator_only
@require_POST
def remove_directory(request: PageRequest) -> HttpResponse:
    importing.remove_directory(request.actor, **posted(request, SiteForm))
    return back(request, "The directory is removed.")


@operator_only
@require_POST
def set_rule(request: PageRequest) -> HttpResponse:
    rule = logins.set_rule(request.actor, **posted(request, RuleForm))
    return back(
        request, f"From their next sign-in, each person's {rule.claim} is their login at {rule.site}."
    )


@operator_only
@require_POST
def remove_rule(request: PageRequest) -> HttpResponse:
    logins.remove_rule(request.actor, **posted(request, SiteForm))
    return back(request, "Single sign-on no longer proves logins there.")
