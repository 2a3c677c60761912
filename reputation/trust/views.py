from django.contrib import messages
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from reputation.scoring.feedback.definitions import BUILT_IN, parse
from reputation.trust.forms import CredibilityForm, FunctionForm, QuestionForm
from reputation.trust.functions import all_definitions, delete_function, save_function
from reputation.trust.history import history_of
from reputation.trust.models import Feedback, SavedFunction
from reputation.trust.reports import withdraw_feedback
from reputation.trust.services import services, set_credibility
from reputation.trust.wording import describe
from vomes.members.lookups import find_member
from vomes.web.access import PageRequest, operator_only
from vomes.web.forms import bind, posted, showing_refusal
from vomes.web.listing import Filter, Listing
from vomes.web.responses import back

SIGNS = {"good": ("Good", Q(feedback__gt=0)), "bad": ("Bad", Q(feedback__lt=0))}
FEEDBACK = Listing(
    search=["client__name", "service__name"], filters=[Filter("sign", "Feedback", SIGNS)], order="-id"
)
HISTORY = Listing(order="-time")
SERVICES = Listing(
    search=["name", "full_name"], sorts={"name": "name", "credibility": "believed"}, order="name"
)


@operator_only
def overview(request: PageRequest) -> HttpResponse:
    context = {"form": QuestionForm(None, all_definitions()), "listing": FEEDBACK.page(request, _feedback())}
    return render(request, "trust/overview.html", context)


@operator_only
def client(request: PageRequest) -> HttpResponse:
    """Show a client's score by each function, with the feedback behind it."""
    definitions = all_definitions()
    form = QuestionForm({"function": "ebay", "threshold": "0"} | request.GET.dict(), definitions)
    context: dict[str, object] = {"form": form}
    if form.is_valid():
        asked = form.cleaned_data
        with showing_refusal(form):
            member = find_member(asked["client"])
            records = list(history_of(asked["client"]))
            functions = {name: parse(definitions[name]) for name in (asked["function"], *BUILT_IN)}
            context |= {
                "client": member,
                "jobs": sum(each.source == "job" for each in records),
                "listing": HISTORY.page(request, _feedback().filter(client__member=member)),
                "answers": [
                    (name, describe(function), function.assess(records, asked["threshold"]))
                    for name, function in functions.items()
                ],
            }
    return render(request, "trust/client.html", context)


@operator_only
@require_POST
def withdraw(request: PageRequest, pk: int) -> HttpResponse:
    withdraw_feedback(request.actor, get_object_or_404(Feedback, pk=pk), request.POST.get("reason", ""))
    return back(request, "The feedback no longer counts.")


@operator_only
def function_list(request: PageRequest) -> HttpResponse:
    form = bind(request, FunctionForm)
    if form.is_valid():
        with showing_refusal(form):
            saved = save_function(request.actor, **form.cleaned_data)
            messages.success(request, f"Services can now ask for “{saved}”.")
            return redirect("trust:functions")
    listing = Listing(order="name").page(request, SavedFunction.objects.all())
    context = {
        "form": form,
        "listing": listing,
        "built_in": [(name, describe(parse(definition))) for name, definition in BUILT_IN.items()],
        "saved": [(each.name, describe(parse(each.definition))) for each in listing.rows],
    }
    return render(request, "trust/functions.html", context)


@operator_only
@require_POST
def remove_function(request: PageRequest, name: str) -> HttpResponse:
    delete_function(request.actor, get_object_or_404(SavedFunction, name=name))
    return back(request, f"Deleted “{name}”.")


@operator_only
def service_list(request: PageRequest) -> HttpResponse:
    return render(request, "trust/services.html", {"listing": SERVICES.page(request, services())})


@operator_only
@require_POST
def credibility(request: PageRequest, pk: int) -> HttpResponse:
    service = get_object_or_404(services(), pk=pk)
    set_credibility(request.actor, service, **posted(request, CredibilityForm))
    return back(request, f"Set the credibility of {service}.")


def _feedback() -> QuerySet[Feedback]:
    return Feedback.objects.select_related("client", "service")
