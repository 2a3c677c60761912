"""The "Connect a site" page."""

from django import forms
from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from vomes.api.models import Scope
from vomes.api.tokens import NAME_LENGTH, issue_token
from vomes.exports.certificates import waiting_in
from vomes.exports.entitlements import entitlement
from vomes.exports.standing import exported_certificates, exported_memberships
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, vo_page
from vomes.web.forms import bind, showing_refusal


class SiteForm(forms.Form):
    name = forms.CharField(
        label="Name of the site",
        max_length=NAME_LENGTH,
        help_text="Give each site a token of its own, so that you can revoke one and keep the rest.",
    )


@vo_page(administers)
@never_cache
def connect(request: PageRequest, vo: VO) -> HttpResponse:
    form, secret = bind(request, SiteForm), ""
    if form.is_valid():
        with showing_refusal(form):
            _, secret = issue_token(request.actor, form.cleaned_data["name"], [Scope.EXPORT], vo=vo)
    context = {"vo": vo, "form": form, "secret": secret, **_addresses(vo, secret or "TOKEN"), **_counts(vo)}
    return render(request, "exports/connect.html", context)


def _addresses(vo: VO, token: str) -> dict[str, str]:
    service = settings.VOMES_URL + reverse("exports:voms", args=[token, vo.slug])
    return {
        "token": token,
        "site_url": settings.VOMES_URL,
        # The clients turn voms:// and vomss:// back into http:// and https://, and add the service's name.
        "voms_url": service.replace("http", "voms", 1).removesuffix("/services/VOMSCompatibility"),
        "gridmap_url": settings.VOMES_URL + reverse("exports:gridmap", args=[vo.slug]),
        "scim_url": settings.VOMES_URL + reverse("exports:scim"),
        "entitlement": entitlement(vo.slug),
    }


def _counts(vo: VO) -> dict[str, int]:
    members, certificates = exported_memberships(vo.pk), exported_certificates(vo).order_by()
    return {
        "members": members.count(),
        "subjects": certificates.values("subject_key").distinct().count(),
        "without_certificate": members.exclude(member__in=certificates.values("member")).count(),
        "waiting": waiting_in(vo).count(),
    }
