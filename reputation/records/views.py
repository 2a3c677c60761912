from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from reputation.formats.outcomes import Skip
from reputation.formats.readers import LOG_LABELS
from reputation.models import JobImport
from reputation.records import uploads
from reputation.records.checking import KEPT_BAD_ROWS
from reputation.records.forms import JobOptionsForm, JobUploadForm
from reputation.records.undo import undo_import
from vomes.web.access import PageRequest, operator_only
from vomes.web.forms import bind, showing_refusal
from vomes.web.listing import Filter, Listing
from vomes.web.responses import csv_download

REPORTED = Q(origin=JobImport.Origin.API)
IMPORTS = Listing(
    search=["name"],
    filters=[
        Filter("kind", "Kind", {"files": ("Files", ~REPORTED), "reports": ("API reports", REPORTED)}, "files")
    ],
    order="-id",
)
BAD_ROWS_SHOWN = 5


@operator_only
def imports(request: PageRequest) -> HttpResponse:
    listing = IMPORTS.page(request, JobImport.objects.select_related("started_by").defer("preview"))
    return render(request, "imports/list.html", {"listing": listing})


@operator_only
def upload(request: PageRequest) -> HttpResponse:
    form = bind(request, JobUploadForm)
    if form.is_valid():
        file = form.cleaned_data["file"]
        with showing_refusal(form):
            new = uploads.accept_upload(
                request.actor, file, name=file.name, size=file.size, options=form.options
            )
            return redirect("imports:detail", new.pk)
    return render(request, "imports/upload.html", {"form": form, "log_formats": LOG_LABELS})


@operator_only
def detail(request: PageRequest, import_id: int) -> HttpResponse:
    job_import = get_object_or_404(JobImport, pk=import_id)
    form = bind(request, JobOptionsForm, initial=job_import.options)
    if form.is_valid():
        with showing_refusal(form):
            uploads.check_again(request.actor, job_import, form.options)
            return redirect("imports:detail", import_id)
    skipped = job_import.skipped
    context = {
        "import": job_import,
        "form": form,
        "skipped": [(skipped[reason], reason.phrase) for reason in Skip if reason in skipped],
        "bad_rows": job_import.rejected_rows.order_by("pk")[:BAD_ROWS_SHOWN],
        "kept_bad_rows": KEPT_BAD_ROWS,
    }
    return render(request, "imports/detail.html", context)


@operator_only
def progress(request: PageRequest, import_id: int) -> HttpResponse:
    """Show a worker's progress to a polling page, and reload that page when the step is over."""
    job_import = get_object_or_404(JobImport, pk=import_id)
    if not job_import.is_busy:
        return HttpResponseClientRefresh()
    return render(request, "imports/progress.html", {"import": job_import})


@operator_only
def rejected_rows(request: PageRequest, import_id: int) -> HttpResponse:
    rejected = get_object_or_404(JobImport, pk=import_id).rejected_rows.order_by("pk")
    columns = ("place", "column", "cause", "text")
    return csv_download(f"rejected-rows-{import_id}.csv", columns, rejected.values_list(*columns))


@operator_only
@require_POST
def confirm(request: PageRequest, import_id: int) -> HttpResponse:
    job_import = get_object_or_404(JobImport, pk=import_id)
    uploads.confirm_upload(request.actor, job_import, skip_bad_rows="skip_bad_rows" in request.POST)
    return redirect("imports:detail", import_id)


@operator_only
@require_POST
def discard(request: PageRequest, import_id: int) -> HttpResponse:
    uploads.discard_upload(request.actor, get_object_or_404(JobImport, pk=import_id))
    messages.success(request, "The file was discarded. Nothing was imported.")
    return redirect("imports:list")


@operator_only
@require_POST
def undo(request: PageRequest, import_id: int) -> HttpResponse:
    undo_import(request.actor, get_object_or_404(JobImport, pk=import_id))
    return redirect("imports:detail", import_id)
