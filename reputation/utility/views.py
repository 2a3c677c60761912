from collections.abc import Sequence

from django.core.paginator import Paginator
from django.db.models import Avg, Q, Sum
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from reputation.utility import terms
from reputation.utility.broker import rank_providers
from reputation.utility.forms import MonitoringForm, RuleForm, SLAForm
from reputation.utility.models import Monitoring, RatedParty
from reputation.utility.readings import Level, read
from vomes.members.models import Member
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, vo_page
from vomes.web.forms import bind, showing_refusal
from vomes.web.listing import PAGE_SIZE, Filter, Listing, ListPage
from vomes.web.responses import back

DETAILS = Listing(
    search=["subject__name", "subject__full_name", "consumer__name", "consumer__full_name", "issue"],
    filters=[Filter("role", "Rated as", {role.value: (role.label, Q(role=role)) for role in RatedParty})],
    sorts={"reputation": "reputation", "deviation": "deviation"},
    order="reputation",
)
USERS = Listing(
    search=["name", "full_name"], sorts={"reputation": "mean", "deviation": "spread"}, order="mean"
)
SLAS = Listing(search=["issue", "provider__name", "user__name"], order="provider__name")
RULES = Listing(search=["action", "provider__name", "user__name"], order="action")


@vo_page(administers)
def overview(request: PageRequest, vo: VO) -> HttpResponse:
    return render(request, "utility/overview.html", {"vo": vo, "listing": _page(request, rank_providers(vo))})


@vo_page(administers)
def users(request: PageRequest, vo: VO) -> HttpResponse:
    # Users have one issue, so their reputation in a VO is a plain mean that the database can sort by.
    rated = Member.objects.filter(assessments__vo=vo, assessments__role=RatedParty.USER).annotate(
        mean=Avg("assessments__reputation"),
        spread=Avg("assessments__deviation"),
        events=Sum("assessments__events"),
    )
    return render(request, "utility/users.html", {"vo": vo, "listing": USERS.page(request, rated)})


@vo_page(administers)
def institutions(request: PageRequest, vo: VO) -> HttpResponse:
    rows = list(read(vo.assessments.all(), Level.INSTITUTION_IN_VO).items())
    rows.sort(key=lambda row: -row[1].reputation)
    return render(request, "utility/institutions.html", {"vo": vo, "listing": _page(request, rows)})


@vo_page(administers)
def details(request: PageRequest, vo: VO) -> HttpResponse:
    listing = DETAILS.page(request, vo.assessments.select_related("subject", "consumer"))
    return render(request, "utility/details.html", {"vo": vo, "listing": listing})


@vo_page(administers)
def slas(request: PageRequest, vo: VO) -> HttpResponse:
    form = bind(request, SLAForm)
    if form.is_valid():
        with showing_refusal(form):
            terms.set_sla(request.actor, vo, **form.cleaned_data)
            return back(request, "The SLA holds for events reported from now on.")
    listing = SLAS.page(request, vo.slas.select_related("provider", "user"))
    return render(request, "utility/slas.html", {"vo": vo, "listing": listing, "form": form})


@vo_page(administers)
@require_POST
def remove_sla(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    terms.remove_sla(request.actor, get_object_or_404(vo.slas, pk=pk))
    return back(request, "The SLA is removed. Its events still count.")


@vo_page(administers)
def rules(request: PageRequest, vo: VO) -> HttpResponse:
    form = bind(request, RuleForm)
    if form.is_valid():
        with showing_refusal(form):
            terms.set_rule(request.actor, vo, **form.cleaned_data)
            return back(request, "The rule holds for actions reported from now on.")
    listing = RULES.page(request, vo.action_rules.select_related("provider", "user"))
    context = {"vo": vo, "listing": listing, "form": form, "monitoring": Monitoring.of(vo)}
    return render(request, "utility/rules.html", context)


@vo_page(administers)
@require_POST
def remove_rule(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    terms.remove_rule(request.actor, get_object_or_404(vo.action_rules, pk=pk))
    return back(request, "The rule is removed.")


@vo_page(administers)
def weighing(request: PageRequest, vo: VO) -> HttpResponse:
    form = bind(request, MonitoringForm, initial=model_to_dict(Monitoring.of(vo)))
    if form.is_valid():
        with showing_refusal(form):
            terms.set_monitoring(request.actor, vo, **form.cleaned_data)
            return back(request, "Saved.")
    return render(request, "utility/weighing.html", {"vo": vo, "form": form})


def _page(request: PageRequest, rows: Sequence[object]) -> ListPage:
    """Return one page of rows that were ranked outside the database."""
    page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
    return ListPage(list(page), page, is_searchable=False, filters=[], is_narrowed=False)
