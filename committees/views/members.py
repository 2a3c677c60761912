"""The list of a VO's members."""

from django.db.models import Exists, OuterRef, Q
from django.http import HttpResponse
from django.shortcuts import render

from committees.models import Flag
from committees.statistics import members_with_records
from vomes.groups.lookups import groups_by_member
from vomes.organizations import outlook
from vomes.organizations.models import CURRENT_STATUSES, STANDINGS, VO
from vomes.organizations.permissions import administers
from vomes.organizations.usage import CANNOT_SIGN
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
STANDING = Filter(
    "standing",
    "Standing",
    {
        "current": ("Current members", Q(status__in=CURRENT_STATUSES)),
        **STANDINGS,
        **outlook.CONDITIONS,
        "no_email": ("Cannot sign in", CANNOT_SIGN),
    },
    default="current",
)
MEMBERS = Listing(
    search=SEARCHED,
    filters=[STANDING, KINDS],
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
    listing = MEMBERS.page(request, members_with_records(vo).annotate(is_flagged=is_flagged))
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
        for row in MEMBERS.narrow(request, members_with_records(vo).select_related("responsible"))
    )
    return csv_download(f"{vo.slug}-members.csv", CSV_COLUMNS, rows)
