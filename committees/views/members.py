from django.db.models import Exists, OuterRef, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from committees.models import Appeal, Flag
from committees.policy.policies import current_policy
from committees.statistics import members_with_records
from committees.views.charts import comparison_chart
from committees.views.record import record_of
from reputation.incremental.comparison import compare
from vomes.groups.lookups import groups_by_member
from vomes.organizations import outlook
from vomes.organizations.models import CURRENT_STATUSES, STANDINGS, VO, Membership
from vomes.organizations.permissions import administers
from vomes.organizations.usage import unable_to_sign
from vomes.web.access import PageRequest, vo_page
from vomes.web.listing import Filter, Listing, shown_name
from vomes.web.responses import csv_download

CSV_COLUMNS = [
    "member",
    "name",
    "email",
    "institution",
    "standing",
    "joined",
    "expires",
    "interactions",
    "reputation",
    "end date",
    "groups",
    "responsible",
]
SHOWN_ON_A_MEMBER = 10
SEARCHED = ["member__logins__name", "member__full_name", "member__email", "member__institution__name"]
KINDS = Filter(
    "kind",
    "Kind",
    {
        "user": ("Users", Q(member__is_user=True)),
        "provider": ("Providers", Q(member__is_provider=True)),
        "service": ("Service accounts", Q(is_service=True)),
    },
)


def member_listing(vo: VO) -> Listing:
    is_current = Q(status__in=CURRENT_STATUSES)
    standings = {
        "current": ("Current members", is_current),
        **STANDINGS,
        **outlook.conditions(vo),
        "no_email": ("Cannot sign in", Q(pk__in=unable_to_sign(vo))),
    }
    return Listing(
        search=SEARCHED,
        filters=[Filter("standing", "Standing", standings, default="current"), KINDS],
        sorts={
            "name": shown_name("member"),
            "reputation": "reputation",
            "jobs": "interactions",
            "joined": "joined_at",
        },
        order="-id",
    )


@vo_page(administers)
def members(request: PageRequest, vo: VO) -> HttpResponse:
    is_flagged = Exists(vo.flags.filter(member=OuterRef("member"), status=Flag.Status.FLAGGED))
    listing = member_listing(vo).page(request, members_with_records(vo).annotate(is_flagged=is_flagged))
    return render(request, "committees/members.html", {"vo": vo, "listing": listing})


@vo_page(administers)
def members_csv(request: PageRequest, vo: VO) -> HttpResponse:
    groups = groups_by_member(vo)
    rows = (
        [
            row.member.name,
            row.member.full_name,
            row.member.email,
            str(row.member.institution or ""),
            row.standing,
            row.joined_at.date(),
            row.expires_at and row.expires_at.date(),
            row.interactions or 0,
            row.reputation and round(row.reputation, 4),
            row.ends_at and row.ends_at.date(),
            " ".join(map(str, groups.get(row.member_id, []))),
            row.responsible.name if row.responsible else "",
        ]
        for row in member_listing(vo).narrow(request, members_with_records(vo).select_related("responsible"))
    )
    return csv_download(f"{vo.slug}-members.csv", CSV_COLUMNS, rows)


@vo_page(administers)
def member(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    membership = get_object_or_404(vo.memberships.select_related("member__institution"), member=pk)
    person, policy = membership.member, current_policy(vo)
    verdicts = person.verdicts.filter(sitting__policy__vo=vo).select_related("sitting__policy")
    events = person.audit_entries.filter(vo=vo).prefetch_related("actor")
    context = {
        "vo": vo,
        "membership": membership,
        "member": person,
        "record": record_of(person, policy),
        "verdicts": verdicts.order_by("-pk")[:SHOWN_ON_A_MEMBER],
        "events": events.order_by("-pk")[:SHOWN_ON_A_MEMBER],
        "application_id": person.applications.filter(vo=vo).values_list("pk", flat=True).last(),
        "sponsorship": person.sponsorships.admitted().filter(vo=vo).last(),
        "groups": vo.groups.filter(memberships__member=person),
        "flag": person.flags.waiting().filter(vo=vo).first(),
    }
    if membership.status == Membership.Status.SUSPENDED:
        context["appeal"] = person.appeals.filter(vo=vo, status=Appeal.Status.PENDING).first()
    return render(request, "committees/member.html", context)


@vo_page(administers)
def models(request: PageRequest, vo: VO, pk: int) -> HttpResponse:
    person = get_object_or_404(vo.memberships, member=pk).member
    comparison = compare(person)
    context = {
        "vo": vo,
        "member": person,
        "comparison": comparison,
        "chart": comparison and comparison_chart(comparison),
    }
    return render(request, "committees/models.html", context)
