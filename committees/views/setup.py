"""The operator's way from a job log to a working VO. Each page offers the next."""

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.db.models import F, OuterRef, Subquery
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from committees.policy.founding import add_founders
from committees.policy.policies import change_policy
from reputation.models import Method, Reputation
from vomes.db.text import search
from vomes.members.models import Member
from vomes.organizations import vos
from vomes.organizations.forms import NewVoForm
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, operator_only, vo_page
from vomes.web.forms import bind, posted_ids, showing_refusal

SITES_SHOWN, PEOPLE_SHOWN = 20, 30
SITES_SUGGESTED = 5


@operator_only
def create_vo(request: PageRequest) -> HttpResponse:
    form = bind(request, NewVoForm)
    if form.is_valid():
        email = form.cleaned_data.pop("email")
        with showing_refusal(form), transaction.atomic():
            vo = vos.create_vo(request.actor, **form.cleaned_data)
            # Nobody is turned away by a machine before an administrator has seen the track record.
            change_policy(request.actor, vo, declines_automatically=False)
            if email:
                vos.name_administrator(request.actor, vo, email)
            messages.success(
                request, f"{vo} is created" + (f", and {email} has been told." if email else ".")
            )
            return redirect("committees:founders", vo.slug)
    return render(request, "organizations/create.html", {"form": form})


@operator_only
def founders(request: PageRequest, vo: VO) -> HttpResponse:
    if request.method == "POST":
        add_founders(
            request.actor, vo, posted_ids(request, "founders"), posted_ids(request, "representatives")
        )
        if "more" in request.POST:
            return redirect("committees:founders", vo.slug)
        return redirect(reverse("committees:track-record", args=[vo.slug], query={"setup": 1}))
    # Classic reputation is the first to be computed after an import, and counts jobs just as well.
    jobs = Reputation.objects.filter(member=OuterRef("pk"), method=Method.CLASSIC).values("interactions")
    others = Member.objects.exclude(pk__in=vo.memberships.current().values("member"))
    others = search(others, ["logins__name", "full_name", "email"], request.GET.get("q", ""))
    busiest = others.annotate(jobs=Subquery(jobs)).order_by(F("jobs").desc(nulls_last=True), "pk")
    sites, is_new = list(busiest.filter(is_provider=True)[:SITES_SHOWN]), not vo.representatives.exists()
    context = {
        "vo": vo,
        "kinds": [("Site", sites), ("Person", busiest.filter(is_provider=False)[:PEOPLE_SHOWN])],
        "suggested": [site for site in sites if site.is_vetted and is_new][:SITES_SUGGESTED],
        "members": vo.memberships.current().count(),
    }
    return render(request, "committees/founders.html", context)


@vo_page(administers)
def applicants_link(request: PageRequest, vo: VO) -> HttpResponse:
    link = settings.VOMES_URL + reverse("committees:apply", args=[vo.slug])
    return render(request, "committees/applicants_link.html", {"vo": vo, "link": link})
