from django.contrib import messages
from django.db.models import Count, Q
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from vomes.members.accounts import confirmed
from vomes.members.forms import EmailForm, OptionalReasonForm
from vomes.members.limits import limit
from vomes.organizations import vos
from vomes.organizations.forms import SettingsForm
from vomes.organizations.models import CURRENT_STATUSES, VO
from vomes.organizations.permissions import administers
from vomes.organizations.usage import unable_to_sign
from vomes.web.access import PageRequest, operator_only, vo_page
from vomes.web.forms import bind, posted, showing_refusal
from vomes.web.listing import Filter, Listing
from vomes.web.responses import back

_STATES = {"open": ("Open", Q(closed_at__isnull=True)), "closed": ("Closed", Q(closed_at__isnull=False))}
VOS = Listing(
    search=["name", "description"],
    filters=[Filter("state", "State", _STATES)],
    sorts={"name": "name", "members": "size", "created": "created_at"},
    order="name",
)


@operator_only
def all_vos(request: PageRequest) -> HttpResponse:
    size = Count("memberships", filter=Q(memberships__status__in=CURRENT_STATUSES))
    rows = VO.objects.annotate(size=size).prefetch_related("administrators__member")
    return render(request, "organizations/all.html", {"listing": VOS.page(request, rows)})


@vo_page(administers)
def settings(request: PageRequest, vo: VO) -> HttpResponse:
    form = bind(request, SettingsForm, initial=model_to_dict(vo))
    if form.is_valid():
        with showing_refusal(form):
            vos.update_vo(request.actor, vo, **form.cleaned_data)
            messages.success(request, "The settings are saved.")
            if vo.membership_days and (unable := unable_to_sign(vo).count()):
                messages.warning(
                    request,
                    f"{unable:,} of the members cannot renew, having no email to sign in with. "
                    "Unless you renew them, they lose access when their period ends.",
                )
            return redirect("organizations:settings", vo.slug)
    administrators = vo.administrators.select_related("member").annotate(is_confirmed=confirmed("member"))
    context = {"vo": vo, "form": form, "administrators": administrators.order_by("pk")}
    return render(request, "organizations/settings.html", context)


@vo_page(administers)
@require_POST
def add_administrator(request: PageRequest, vo: VO) -> HttpResponse:
    email = posted(request, EmailForm)["email"]
    limit(request, "administrator", email)
    vos.name_administrator(request.actor, vo, email)
    return back(request, f"{email} is named an administrator, and has been told by mail.")


@vo_page(administers)
@require_POST
def remove_administrator(request: PageRequest, vo: VO, member_id: int) -> HttpResponse:
    member = get_object_or_404(vo.administrators, member=member_id).member
    vos.remove_administrator(request.actor, vo, member)
    response = back(request, f"{member} is no longer an administrator of {vo}.")
    return response if administers(request.actor, vo) else redirect("/me/")


@vo_page(administers)
@require_POST
def close(request: PageRequest, vo: VO) -> HttpResponse:
    vos.close_vo(request.actor, vo, **posted(request, OptionalReasonForm))
    return back(request)
