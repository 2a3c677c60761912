from django import forms
from django.db.models import Exists, OuterRef, Q
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from committees.applications.deciding import decide_many
from committees.models import Application, Verdict
from committees.models.applications import IN_QUEUE, WITH_SPONSOR
from committees.views.forms import DecisionForm
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, vo_page
from vomes.web.forms import posted, posted_ids
from vomes.web.listing import Filter, Listing, shown_name
from vomes.web.responses import back

APPLICANT_FIELDS = ["member__full_name", "member__email", "member__institution__name", "purpose"]
STATUSES = Filter(
    "status",
    "Status",
    {"waiting": ("Waiting for you", IN_QUEUE), "sponsor": ("Waiting for a sponsor", WITH_SPONSOR)}
    | {value: (label, Q(status=value)) for value, label in Application.Status.choices},
    default="waiting",
)
# As in the column, a committee that is unsure only for want of jobs counts under "Too few jobs".
LACKS_JOBS = Q(Exists(Verdict.objects.filter(pk=OuterRef("verdict"), evidence__too_few_jobs=True)))
REASONS = Filter(
    "why",
    "Why",
    {
        value: (label, Q(verdict__reason=value) | LACKS_JOBS)
        if value == Verdict.Reason.TOO_LITTLE_EVIDENCE
        else (label, Q(verdict__reason=value) & ~LACKS_JOBS)
        for value, label in Verdict.Reason.choices
    },
)


class BulkForm(DecisionForm):
    decision = forms.ChoiceField(choices=[("admit", "Admit"), ("decline", "Decline")])


@vo_page(administers)
def queue(request: PageRequest, vo: VO) -> HttpResponse:
    claims = {
        "mine": ("Claimed by me", Q(claimed_by=request.member)),
        "none": ("Unclaimed", Q(claimed_by=None)),
    }
    listing = Listing(
        search=APPLICANT_FIELDS,
        filters=[STATUSES, REASONS, Filter("claimed", "Claimed", claims)],
        sorts={"name": shown_name("member"), "applied": "created_at", "reputation": "verdict__reputation"},
        order="created_at",
    ).page(request, vo.applications.select_related("member__institution", "verdict", "claimed_by"))
    has_open = any(application.is_open for application in listing.rows)
    context = {"vo": vo, "listing": listing, "has_open": has_open}
    return render(
        request, "committees/queue.html", context | {"probations": vo.sponsorships.queued().count()}
    )


@vo_page(administers)
@require_POST
def decide_selected(request: PageRequest, vo: VO) -> HttpResponse:
    values = posted(request, BulkForm)
    admit = values.pop("decision") == "admit"
    selected = posted_ids(request, "applications")
    tally = decide_many(request.actor, vo, selected, admit=admit, **values)
    skipped = f", {tally.skipped} skipped" if tally.skipped else ""
    return back(request, f"{tally.decided} {'admitted' if admit else 'declined'}{skipped}")
