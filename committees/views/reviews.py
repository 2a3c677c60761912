from django import forms
from django.db.models import Count, Exists, F, Max, OuterRef, Q
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from committees.models import Appeal, Outcome, Verdict
from committees.policy.policies import current_policy
from committees.reviews import flags, running
from committees.reviews.schedule import next_review_at
from committees.views.forms import ReasonForm
from reputation.stored import with_reputation
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, vo_page
from vomes.web.forms import posted, posted_ids
from vomes.web.listing import Filter, Listing
from vomes.web.responses import back

MEMBER_FIELDS = ["member__name", "member__full_name"]
FLAGS = Listing(
    search=MEMBER_FIELDS,
    filters=[
        Filter(
            "status",
            "Status",
            {
                "waiting": ("Waiting for you", Q(status__in=["flagged", "suspended"])),
                "confirmed": ("Suspension confirmed", Q(status="confirmed")),
                "closed": (
                    "Dismissed, reinstated or cleared",
                    Q(status__in=["dismissed", "reinstated", "cleared"]),
                ),
            },
            default="waiting",
        )
    ],
    order="-id",
    size=10,
)
RUNS = Listing(order="-ran_at", size=20)
APPEALS = Listing(order="-id", size=20)
VERDICTS = Listing(
    search=MEMBER_FIELDS,
    filters=[
        Filter(
            "show",
            "Verdict",
            {"changed": ("Changed since the last review", ~Q(earlier_outcome=F("outcome")))}
            | {value: (label, Q(outcome=value)) for value, label in Outcome.choices},
            default="changed",
        )
    ],
    sorts={"reputation": "reputation", "jobs": "interactions"},
    order="reputation",
)
FLAG_ACTIONS = {
    "confirm": (flags.confirm_flag, "{} is suspended."),
    "dismiss": (flags.dismiss_flag, "Dismissed. {} is flagged again only after new late or failed jobs."),
    "reinstate": (flags.reinstate, "{} is reinstated."),
}


class FlagsForm(ReasonForm):
    decision = forms.ChoiceField(choices=[("suspend", "Suspend"), ("dismiss", "Dismiss")])
    # "All" means those that the page counted, and none that a review has flagged since.
    up_to = forms.IntegerField(required=False)


@vo_page(administers)
def flagged(request: PageRequest, vo: VO) -> HttpResponse:
    raised = vo.flags.select_related("member", "verdict", "review", "settled_by").annotate(
        is_administrator=Exists(vo.administrators.filter(member=OuterRef("member")))
    )
    rows = with_reputation(raised, current_policy(vo).method, reputation="value", interactions="interactions")
    waiting = vo.flags.waiting().aggregate(count=Count("pk"), last=Max("pk"))
    return _render(request, vo, "flags", listing=FLAGS.page(request, rows), waiting=waiting)


@vo_page(administers)
def runs(request: PageRequest, vo: VO) -> HttpResponse:
    return _render(request, vo, "reviews", listing=RUNS.page(request, vo.reviews.all()))


@vo_page(administers)
def appeals(request: PageRequest, vo: VO) -> HttpResponse:
    return _render(request, vo, "appeals", listing=APPEALS.page(request, vo.appeals.select_related("member")))


@vo_page(administers)
def review(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    run = get_object_or_404(vo.reviews.select_related("sitting__policy"), pk=pk)
    previous = vo.reviews.filter(pk__lt=pk).order_by("pk").last()
    listing = VERDICTS.page(
        request, run.sitting.verdicts.select_related("member").defer("judgments", "details")
    )
    return render(
        request, "committees/review.html", {"vo": vo, "review": run, "previous": previous, "listing": listing}
    )


@vo_page(administers)
def verdict(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    verdicts = Verdict.objects.filter(sitting__policy__vo=vo).select_related("member", "sitting__policy")
    return render(
        request, "committees/verdict.html", {"vo": vo, "verdict": get_object_or_404(verdicts, pk=pk)}
    )


@vo_page(administers)
@require_POST
def start_review(request: PageRequest, vo: VO) -> HttpResponse:
    running.request_review(request.actor, vo)
    return back(request, "The review has started. Reload this page in a moment to see it.")


@vo_page(administers)
@require_POST
def settle_flag(request: PageRequest, vo: VO, pk: int, action: str) -> HttpResponse:
    if action not in FLAG_ACTIONS:
        raise Http404
    flag, (settle, outcome) = get_object_or_404(vo.flags, pk=pk), FLAG_ACTIONS[action]
    settle(request.actor, flag, **posted(request, ReasonForm))
    return back(request, outcome.format(flag.member))


@vo_page(administers)
@require_POST
def settle_flags(request: PageRequest, vo: VO) -> HttpResponse:
    values, chosen = posted(request, FlagsForm), posted_ids(request, "flags")
    if values["up_to"]:
        chosen = list(vo.flags.waiting().filter(pk__lte=values["up_to"]).values_list("pk", flat=True))
    suspend = values["decision"] == "suspend"
    count = flags.settle_flags(request.actor, vo, chosen, suspend=suspend, reason=values["reason"])
    return back(request, f"{count} {'suspended' if suspend else 'dismissed'}.")


@vo_page(administers)
@require_POST
def answer_appeal(request: PageRequest, vo: VO, pk: int, grant: bool) -> HttpResponse:
    appeal = get_object_or_404(vo.appeals, pk=pk)
    flags.answer_appeal(request.actor, appeal, grant=grant, **posted(request, ReasonForm))
    return back(request, f"{appeal.member} is reinstated." if grant else "The suspension stands.")


def _render(request: PageRequest, vo: VO, page: str, **context: object) -> HttpResponse:
    pending = vo.appeals.filter(status=Appeal.Status.PENDING).count()
    context |= {"vo": vo, "next_review_at": next_review_at(vo), "pending_appeals": pending}
    return render(request, f"committees/{page}.html", context)
