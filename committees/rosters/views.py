from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from committees.rosters import uploads
from committees.rosters.importing import described
from committees.rosters.models import Roster
from reputation.formats.problems import BadRow
from reputation.records.forms import JobOptionsForm
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, vo_page
from vomes.web.forms import bind, showing_refusal
from vomes.web.listing import Listing
from vomes.web.responses import csv_download

ROSTERS = Listing(order="-id", size=20)
BAD_ROWS_SHOWN = 5
REQUESTS_SHOWN = 50


class OptionsForm(forms.Form):
    account = forms.CharField(
        label="Slurm account",
        required=False,
        max_length=200,
        help_text="In sacctmgr's output, whose users to take.",
    )
    site = forms.CharField(
        required=False,
        max_length=200,
        help_text="For sacctmgr's output, if the site is not named as its cluster.",
    )
    encoding = JobOptionsForm.base_fields["encoding"]
    date_order = JobOptionsForm.base_fields["date_order"]


class UploadForm(forms.Form):
    file = forms.FileField(
        label="Member list",
        max_length=255,
        help_text=f"Up to {uploads.UPLOAD_MB} MB; it may be compressed with gzip, bzip2 or xz.",
    )


@vo_page(administers)
def upload(request: PageRequest, vo: VO) -> HttpResponse:
    form = bind(request, UploadForm)
    if form.is_valid():
        file = form.cleaned_data["file"]
        with showing_refusal(form):
            return _show(uploads.accept_upload(request.actor, vo, file, file.name))
    rosters = vo.rosters.select_related("started_by").defer("content", "sample", "bad_rows")
    unanswered = vo.link_requests.select_related("listed").order_by("is_declined", "-pk")[:REQUESTS_SHOWN]
    context = {"vo": vo, "form": form, "listing": ROSTERS.page(request, rosters), "unanswered": unanswered}
    return render(request, "rosters/upload.html", context)


@vo_page(administers)
def detail(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    roster = _find(vo, pk)
    form = bind(request, OptionsForm, initial=roster.options)
    if form.is_valid():
        with showing_refusal(form):
            uploads.check_again(request.actor, roster, form.cleaned_data)
            return _show(roster)
    context = {
        "vo": vo,
        "roster": roster,
        "form": form,
        "counts": described(roster.counts),
        "bad_rows": [BadRow(*row) for row in roster.bad_rows[:BAD_ROWS_SHOWN]],
        "can_be_undone": roster.status == Roster.Status.DONE and uploads.is_latest(roster),
    }
    return render(request, "rosters/detail.html", context)


@vo_page(administers)
def progress(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    """Answer a polling page, and reload it once the worker has finished."""
    return HttpResponse(status=204) if _find(vo, pk).is_busy else HttpResponseClientRefresh()


@vo_page(administers)
def rejected_rows(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    return csv_download(f"rejected-rows-{pk}.csv", BadRow._fields, _find(vo, pk).bad_rows)


@vo_page(administers)
@require_POST
def confirm(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    roster = _find(vo, pk)
    uploads.confirm_upload(request.actor, roster, skip_bad_rows="skip_bad_rows" in request.POST)
    return _show(roster)


@vo_page(administers)
@require_POST
def discard(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    uploads.discard_upload(request.actor, _find(vo, pk))
    messages.success(request, "The file was discarded. Nothing was imported.")
    return redirect("rosters:upload", vo.slug)


@vo_page(administers)
@require_POST
def undo(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    roster = _find(vo, pk)
    uploads.undo_import(request.actor, roster)
    return _show(roster)


def _find(vo: VO, pk: int) -> Roster:
    return get_object_or_404(vo.rosters.defer("content"), pk=pk)


def _show(roster: Roster) -> HttpResponse:
    return redirect("rosters:detail", roster.vo.slug, roster.pk)
