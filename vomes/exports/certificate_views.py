"""A member's own certificates, and the pages on which others confirm them."""

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from vomes.exports import certificates
from vomes.exports.models import Certificate, CertificateQuerySet
from vomes.organizations.models import VO
from vomes.web.access import PageRequest, signed_in
from vomes.web.forms import TextField, bind, posted, showing_refusal
from vomes.web.listing import Filter, Listing
from vomes.web.responses import back

STATUSES = {status.value: (status.label, Q(standing=status)) for status in Certificate.Status}
CERTIFICATES = Listing(
    search=["subject", "member__name", "member__full_name"],
    filters=[Filter("status", "Status", STATUSES, default=Certificate.Status.PENDING)],
)


class CertificateForm(forms.Form):
    subject = TextField(
        label="Certificate or its subject",
        rows=5,
        max_length=32_000,
        help_text="Paste usercert.pem (never the key), or type a subject such as /DC=org/O=Acme/CN=Ann Lee.",
    )
    issuer = forms.CharField(
        required=False, help_text="Only for a typed subject: the authority's own subject."
    )


class RejectionForm(forms.Form):
    reason = TextField()


@signed_in
def own(request: PageRequest) -> HttpResponse:
    form = bind(request, CertificateForm)
    if form.is_valid():
        with showing_refusal(form):
            certificates.add_certificate(request.actor, request.member, **form.cleaned_data)
            messages.success(request, "Added. Sites will hear of it once an administrator has confirmed it.")
            return redirect("exports:certificates")
    rows = request.member.certificates.as_seen_by(None).with_deciders()
    return render(request, "exports/own.html", {"form": form, "certificates": rows})


@signed_in
@require_POST
def remove(request: PageRequest, pk: int) -> HttpResponse:
    certificates.remove_certificate(request.actor, get_object_or_404(request.member.certificates, pk=pk))
    return back(request, "Removed.")


# These three serve both the operator and a VO, so urls.py gives each route its access rule.


def claims(request: PageRequest, vo: VO | None = None) -> HttpResponse:
    listing = CERTIFICATES.page(request, _visible(vo).select_related("member").with_deciders())
    return render(request, "exports/claims.html", {"vo": vo, "listing": listing})


@require_POST
def confirm(request: PageRequest, pk: int, vo: VO | None = None) -> HttpResponse:
    certificates.confirm_certificate(request.actor, get_object_or_404(_visible(vo), pk=pk), vo)
    return back(request, "Confirmed.")


@require_POST
def reject(request: PageRequest, pk: int, vo: VO | None = None) -> HttpResponse:
    certificate = get_object_or_404(_visible(vo), pk=pk)
    certificates.reject_certificate(request.actor, certificate, posted(request, RejectionForm)["reason"], vo)
    return back(request, "Rejected.")


def _visible(vo: VO | None) -> CertificateQuerySet:
    return certificates.seen_by(vo) if vo else Certificate.objects.as_seen_by(None)
