from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render

from reputation.models import Method, Pattern, ScoreShard
from vomes.members.models import Member
from vomes.web.access import PageRequest, operator_only
from vomes.web.listing import Filter, Listing

NAMES_SHOWN = 60

PATTERNS = Listing(
    filters=[Filter("kind", "Kind", {kind.value: (kind.label, Q(kind=kind)) for kind in Pattern.Kind})],
    order="-jobs",
    size=15,
)


@operator_only
def patterns(request: PageRequest) -> HttpResponse:
    listing = PATTERNS.page(request, Pattern.objects.all())
    members = Member.objects.in_bulk({pk for row in listing.rows for pk in row.member_ids[:NAMES_SHOWN]})
    rows = [
        (row, [members[pk] for pk in row.member_ids[:NAMES_SHOWN] if pk in members]) for row in listing.rows
    ]
    as_of = ScoreShard.objects.filter(method=Method.GUARDED, number=0).values_list("as_of", flat=True).first()
    return render(request, "scores/patterns.html", {"listing": listing, "rows": rows, "as_of": as_of})
