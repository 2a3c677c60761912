from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from committees.judging.retention import describe, needs_preview, propose_retention, set_retention
from reputation.models import Retention
from reputation.records.expiry import jobs_before
from vomes.web.access import PageRequest, operator_only
from vomes.web.forms import bind, showing_refusal


class RetentionForm(forms.Form):
    months = forms.IntegerField(
        label="Months to keep job records",
        required=False,
        help_text="Leave it empty to keep them for ever. Grid accounting commonly keeps them for 18 months.",
    )


@operator_only
def retention(request: PageRequest) -> HttpResponse:
    """Show the period. One that would delete more is previewed, and set only by the preview's own button."""
    current = Retention.current()
    form = bind(request, RetentionForm, initial={"months": current.months})
    if form.is_valid():
        with showing_refusal(form):
            months = form.cleaned_data["months"]
            if "confirm" not in request.POST and needs_preview(Retention(months=current.months), months):
                propose_retention(request.actor, months)
            else:
                set_retention(request.actor, months)
                messages.success(request, f"The retention period is {Retention(months=months)}.")
            return redirect("committees:retention")
    context = {
        "form": form,
        "retention": current,
        "proposed": Retention(months=current.proposed_months),
        "sentences": describe(current.preview) if current.preview else [],
        "is_deleting": jobs_before(current.cutoff).exists(),
    }
    return render(request, "committees/retention.html", context)
