"""A person's own pages: their roles, applications, memberships and reputation."""

from django.db.models import Count, Exists, OuterRef, Q, Subquery
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from committees.applications import applying
from committees.applications.automatic import why_waiting
from committees.applications.sponsoring import can_name_sponsor
from committees.models import Appeal, Application, Flag, Note, Policy
from committees.policy.policies import current_policy
from committees.reviews import flags
from committees.sponsors.requests import link_key
from committees.views.forms import TextForm
from committees.views.record import record_of
from committees.views.sponsors import SponsorForm
from reputation.models import Method
from vomes.groups.models import Group
from vomes.members import accounts
from vomes.members.listings import waiting_requests
from vomes.organizations.models import VO, Membership
from vomes.web.access import PageRequest, signed_in
from vomes.web.forms import posted
from vomes.web.responses import back


@signed_in
def start(request: PageRequest) -> HttpResponse:
    """Lead someone who has just signed in to the page where their work most likely is."""
    if request.actor.is_operator:
        return redirect("committees:operator")
    administered = VO.objects.open().filter(administrators__member=request.member)[:2]
    return (
        redirect("committees:overview", administered[0].slug)
        if len(administered) == 1
        else redirect("committees:home")
    )


@signed_in
def home(request: PageRequest) -> HttpResponse:
    member = request.member
    appeals = Appeal.objects.filter(member=member, vo=OuterRef("vo")).order_by("-pk")
    queued = Application.objects.queued().exclude(member=member)
    waiting = Count("applications", filter=Q(applications__in=queued))
    asked = member.sponsored.awaiting_sponsor().select_related("member", "vo")
    context = {
        "administered": VO.objects.filter(administrators__member=member).annotate(waiting=waiting),
        "represented": VO.objects.filter(pk__in=member.representations.sitting().values("vo")).annotate(
            waiting=waiting
        ),
        "managed": member.managed_groups.in_good_standing().select_related("group__vo"),
        "services": Membership.objects.current().filter(responsible=member).select_related("vo", "member"),
        "suspensions": member.flags.filter(status__in=[Flag.Status.SUSPENDED, Flag.Status.CONFIRMED])
        .filter(vo__in=member.memberships.filter(status=Membership.Status.SUSPENDED).values("vo"))
        .select_related("verdict")
        .order_by("-pk")[:1],
        "link_requests": waiting_requests(member),
        "sponsor_requests": [(each, link_key(each)) for each in asked],
        "applications": member.applications.select_related("vo").order_by("-pk"),
        "memberships": member.memberships.select_related("vo").annotate(
            vo_has_groups=Exists(Group.objects.filter(vo=OuterRef("vo"))),
            appeal_status=Subquery(appeals.values("status")[:1]),
            appeal_answer=Subquery(appeals.values("answer")[:1]),
        ),
    }
    return render(request, "committees/home.html", context)


@signed_in
def reputation(request: PageRequest) -> HttpResponse:
    chosen = request.GET.get("method", "")
    policy = Policy(method=chosen if chosen in Method.values else Method.GUARDED)
    context = {"record": record_of(request.member, policy), "methods": Method.choices}
    return render(request, "committees/reputation.html", context)


@signed_in
def status(request: PageRequest, pk: int) -> HttpResponse:
    application = _own(request, pk)
    context = {
        "application": application,
        "why": why_waiting(application) if application.is_queued else "",
        "exchange": application.notes.exclude(kind=Note.Kind.NOTE),
        "sponsor_form": SponsorForm() if can_name_sponsor(application) else None,
        "claims": request.member.claims.all(),
        "record": record_of(request.member, current_policy(application.vo)),
    }
    return render(request, "committees/status.html", context)


@signed_in
@require_POST
def resend_confirmation(request: PageRequest) -> HttpResponse:
    accounts.send_confirmation(request.member)
    return back(request, "We have sent the mail again.")


@signed_in
@require_POST
def answer(request: PageRequest, pk: int) -> HttpResponse:
    applying.answer(request.actor, _own(request, pk), **posted(request, TextForm))
    return back(request, "Your answer is with the administrators.")


@signed_in
@require_POST
def withdraw(request: PageRequest, pk: int) -> HttpResponse:
    applying.withdraw(request.actor, _own(request, pk))
    return back(request, "Withdrawn.")


@signed_in
@require_POST
def appeal_decline(request: PageRequest, pk: int) -> HttpResponse:
    applying.appeal_decline(request.actor, _own(request, pk), **posted(request, TextForm))
    return back(request, "Your appeal is with the administrators.")


@signed_in
@require_POST
def appeal_suspension(request: PageRequest, pk: int) -> HttpResponse:
    membership = get_object_or_404(request.member.memberships, pk=pk)
    flags.appeal_suspension(request.actor, membership, **posted(request, TextForm))
    return back(request, "Your appeal is with the administrators.")


def _own(request: PageRequest, pk: int) -> Application:
    return get_object_or_404(
        request.member.applications.select_related("vo", "verdict__sitting__policy"), pk=pk
    )
