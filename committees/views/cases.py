"""One application, as its administrators and representatives see it."""

from django import forms
from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from committees.applications import automatic, deciding, queue
from committees.applications.outlook import claims_of
from committees.models import Application, Note, Opinion
from committees.permissions import represents, sees_cases
from committees.policy.policies import current_policy
from committees.views.forms import DecisionForm, TextForm
from committees.views.record import record_of
from vomes.db import compiled
from vomes.errors import Conflict
from vomes.groups.models import Group
from vomes.members import accounts
from vomes.members.models import Member
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, vo_page
from vomes.web.forms import TextField, posted
from vomes.web.responses import back
from vomes.wording import counted

JUDGMENTS = [("reliable", "Reliable"), ("indeterminate", "Hard to say"), ("unreliable", "Unreliable")]


class OpinionForm(forms.Form):
    judgment = forms.ChoiceField(choices=JUDGMENTS)
    comment = TextField(required=False)


@vo_page(sees_cases)
def case(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    application = _find(vo, pk)
    # Whatever their other roles, nobody sees who judged them how.
    if request.actor.is_member(application.member):
        return redirect("committees:status", pk)
    is_administrator, policy = administers(request.actor, vo), current_policy(vo)
    # Compiled for this page.
    notes, opinions = compiled.rows(_notes, application), compiled.rows(_opinions, application)
    groups = compiled.rows(_groups, vo, application.member) if application.is_open else []
    claims = claims_of(application.member, vo, application if is_administrator else None)
    confirmable = (claim for claim in claims if application.is_queued and not claim.is_held)
    context = {
        "vo": vo,
        "claims": claims,
        "claim_to_confirm": next(confirmable, None) if is_administrator else None,
        "application": application,
        "member": application.member,
        "is_administrator": is_administrator,
        "why": automatic.why_waiting(application) if application.is_queued else "",
        "record": record_of(application.member, policy),
        "notes": [note for note in notes if is_administrator or note.kind != Note.Kind.NOTE],
        "opinions": opinions,
        "groups": groups,
    }
    if application.is_queued and represents(request.actor, vo):
        own = next((each for each in opinions if each.author_id == request.member.pk), None)
        context |= {"judgments": JUDGMENTS, "own_opinion": own or Opinion()}
    return render(request, "committees/case.html", context)


@vo_page(administers)
@require_POST
def decide(request: PageRequest, vo: VO, pk: int, admit: bool) -> HttpResponse:
    application = _find(vo, pk)
    deciding.decide(request.actor, application, admit=admit, **posted(request, DecisionForm))
    others = vo.applications.queued().exclude(member=request.member)
    free = others.filter(Q(claimed_by=None) | Q(claimed_by=request.member))
    following = free.filter(created_at__gte=application.created_at).first() or free.first()
    done = f"{application.member} {application.status}."
    messages.success(request, f"{done} Here is the next case." if following else done)
    return (
        redirect("committees:case", vo.slug, following.pk)
        if following
        else redirect("committees:queue", vo.slug)
    )


@vo_page(administers)
@require_POST
def judge_again(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    automatic.judge_again(request.actor, _find(vo, pk))
    return back(request, "The committee has judged the case again.")


@vo_page(administers)
@require_POST
def claim(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    queue.claim_case(request.actor, _find(vo, pk))
    return back(request, "The other administrators now see that you are on this case.")


@vo_page(administers)
@require_POST
def release(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    queue.release_case(request.actor, _find(vo, pk))
    return back(request, "Released.")


@vo_page(administers)
@require_POST
def add_note(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    queue.add_note(request.actor, _find(vo, pk), **posted(request, TextForm))
    return back(request, "Note added.")


@vo_page(administers)
@require_POST
def ask_applicant(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    queue.ask_applicant(request.actor, _find(vo, pk), **posted(request, TextForm))
    return back(request, "Your question is on its way.")


@vo_page(administers)
@require_POST
def ask_representatives(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    asked = queue.ask_representatives(request.actor, _find(vo, pk))
    return back(request, f"Asked {counted(asked, 'representative')}.")


@vo_page(administers)
@require_POST
def resend_confirmation(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    application = _find(vo, pk)
    if application.status != Application.Status.UNCONFIRMED:
        raise Conflict("This application is not waiting for a confirmation.")
    accounts.send_confirmation(application.member, reverse("committees:status", args=[pk]))
    return back(request, "The confirmation mail is on its way again.")


@vo_page(represents)
@require_POST
def give_opinion(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    queue.give_opinion(request.actor, _find(vo, pk), **posted(request, OpinionForm))
    messages.success(request, "Thank you. The committee now judges the case with your opinion.")
    return redirect("committees:inbox", vo.slug)


def _find(vo: VO, pk: int) -> Application:
    if application := compiled.first(_application, vo, pk):  # compiled for the case page
        return application
    raise Http404


def _notes(application: Application) -> QuerySet[Note]:
    return application.notes.select_related("author")


def _opinions(application: Application) -> QuerySet[Opinion]:
    return application.opinions.select_related("author")


def _groups(vo: VO, applicant: Member) -> QuerySet[Group]:
    return vo.groups.filter(requests__member=applicant)


def _application(vo: VO, pk: int) -> QuerySet[Application]:
    related = "member__institution", "verdict__sitting__policy", "sponsorship"
    return vo.applications.filter(pk=pk).select_related(*related)
