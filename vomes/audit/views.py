from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import render

from vomes.audit.models import AuditEntry
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, operator_only, vo_page
from vomes.web.listing import Filter, Listing

ENTRIES = Listing(
    search=[
        "summary",
        "action",
        "reason",
        "actor_label",
        "actor__name",
        "actor__full_name",
        "subject__name",
        "subject__full_name",
    ],
    filters=[
        Filter("by", "By", {"people": ("People", Q(actor_label="")), "other": ("Others", ~Q(actor_label=""))})
    ],
    order="-id",
)


@vo_page(administers)
def vo_log(request: PageRequest, vo: VO) -> HttpResponse:
    return _render_log(request, vo.audit_entries.all(), vo)


@operator_only
def whole_log(request: PageRequest) -> HttpResponse:
    return _render_log(request, AuditEntry.objects.all(), None)


def _render_log(request: PageRequest, entries: QuerySet[AuditEntry], vo: VO | None) -> HttpResponse:
    listing = ENTRIES.page(request, entries.select_related("actor", "subject", "vo"))
    return render(request, "audit/log.html", {"vo": vo, "listing": listing})
