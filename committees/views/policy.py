from dataclasses import asdict
from typing import Any

from django.contrib import messages
from django.forms import Field
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from committees.judging import previews
from committees.models import Policy
from committees.policy import policies
from committees.track_record.replays import track_record
from committees.track_record.suggesting import suggest_thresholds
from committees.views.charts import membership_chart, track_record_chart
from committees.views.policy_form import PolicyForm
from vomes.members.models import Member
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, vo_page
from vomes.web.forms import bind, showing_refusal
from vomes.web.listing import Listing
from vomes.web.responses import back

VERSIONS = Listing(order="-version", size=20)
CHANGES_NAMED = 50


@vo_page(administers)
def policy(request: PageRequest, vo: VO) -> HttpResponse:
    """Show one form with three buttons: suggest thresholds, preview, and save."""
    current = shown = policies.current_policy(vo)
    form, step = bind(request, PolicyForm, initial=PolicyForm.values_of(current)), request.POST.get("step")
    context: dict[str, Any] = {}
    if form.is_valid():
        with showing_refusal(form):
            shown = policies.draft_policy(vo, **form.changes())
            if step == "suggest":
                stance, context["is_from_past"] = suggest_thresholds(shown)
                shown = policies.draft_policy(vo, **form.changes() | asdict(stance))
                form = PolicyForm(initial=PolicyForm.values_of(shown))
            if step not in ("suggest", "preview"):
                saved = policies.change_policy(request.actor, vo, **form.changes())
                messages.success(
                    request, "Nothing differs." if saved == current else f"Saved as version {saved.version}."
                )
                return redirect("committees:policy", vo.slug)
            context |= {"was_suggested": step == "suggest", **_preview(shown)}
    context |= {"vo": vo, "form": form, "policy": current, **_plot(shown)}
    return render(request, "committees/policy.html", context)


@vo_page(administers)
@require_POST
def plot(request: PageRequest, vo: VO) -> HttpResponse:
    """Return the plot and the track record alone, which htmx asks for as the inputs change."""
    form, context = PolicyForm(request.POST), {}
    if form.is_valid():
        with showing_refusal(form):
            context = _plot(policies.draft_policy(vo, **form.changes()))
    return render(
        request,
        "committees/_plot.html",
        {**context, "problems": form.errors.values(), "vo": vo, "is_swap": True},
    )


@vo_page(administers)
def track_record_page(request: PageRequest, vo: VO) -> HttpResponse:
    """Show the track record in full, with the switch for declining beside it."""
    if request.method == "POST":
        policies.change_policy(request.actor, vo, declines_automatically="declines" in request.POST)
        if "setup" in request.GET:
            return redirect("committees:applicants-link", vo.slug)
        return back(request, "Saved.")
    return render(request, "committees/track_record.html", {"vo": vo, **_plot(policies.current_policy(vo))})


@vo_page(administers)
def versions(request: PageRequest, vo: VO) -> HttpResponse:
    listing = VERSIONS.page(request, vo.policies.select_related("author"))
    earlier = {
        each.version + 1: each
        for each in vo.policies.filter(version__in=[row.version - 1 for row in listing.rows])
    }
    fields = PolicyForm().fields
    rows = [(row, _differences(earlier.get(row.version), row, fields)) for row in listing.rows]
    context = {"vo": vo, "listing": listing, "rows": rows, "policy": policies.current_policy(vo)}
    return render(request, "committees/policy_versions.html", context)


@vo_page(administers)
@require_POST
def restore(request: PageRequest, vo: VO, version: int) -> HttpResponse:
    restored = policies.restore_policy(request.actor, get_object_or_404(vo.policies, version=version))
    messages.success(
        request, f"The settings of version {version} are in force, as version {restored.version}."
    )
    return redirect("committees:policy", vo.slug)


def _plot(shown: Policy) -> dict[str, Any]:
    """Plot the replayed cases or, until there are any, the VO's own members."""
    record = track_record(shown)
    if record and len(record.cases):
        return {"chart": track_record_chart(record, shown.stance), "track_record": record, "shown": shown}
    values = previews.combined_reputations(shown, previews.sample_of_members(shown))
    chart = membership_chart(values, shown.stance)
    return {"chart": chart, "plotted": len(values), "track_record": record, "shown": shown}


def _preview(draft: Policy) -> dict[str, Any]:
    preview = previews.preview_policy(draft)
    named = preview.changes[:CHANGES_NAMED]
    members = Member.objects.in_bulk([change.member_id for change in named])
    return {"preview": preview, "named": [(members[change.member_id], change) for change in named]}


def _differences(
    before: Policy | None, after: Policy, fields: dict[str, Field]
) -> list[tuple[str, object, object]]:
    if before is None:
        return []
    old, new = PolicyForm.values_of(before), PolicyForm.values_of(after)
    return [
        (str(field.label), old[name], new[name]) for name, field in fields.items() if old[name] != new[name]
    ]
