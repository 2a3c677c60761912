from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from vomes.errors import Refusal
from vomes.organizations import usage
from vomes.organizations.forms import SignatureForm, UsagePolicyForm
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers, belongs_to
from vomes.web.access import PageRequest, vo_page
from vomes.web.forms import bind, posted, showing_refusal
from vomes.web.listing import Listing

VERSIONS = Listing(order="-version", size=10)
SIGNATURES = Listing(search=["member__name", "member__full_name"], order="-signed_at")


@vo_page(administers)
def usage_policy(request: PageRequest, vo: VO) -> HttpResponse:
    policy, unable = usage.current_usage_policy(vo), usage.unable_to_sign(vo).count()
    form = bind(request, UsagePolicyForm, initial={"text": policy.text if policy else ""})
    if form.is_valid():
        with showing_refusal(form):
            published = usage.publish_usage_policy(request.actor, vo, **form.cleaned_data)
            messages.success(request, f"Version {published.version} is published.")
            if unable:
                messages.warning(
                    request,
                    f"{unable:,} cannot sign it, and lose access on {published.sign_by:%d %b %Y}.",
                )
            return redirect("organizations:usage-policy", vo.slug)
    members = vo.memberships.current().exclude(usage.SIGNS_NOTHING)
    signers = Count(
        "signatures__member", distinct=True, filter=Q(signatures__member__in=members.values("member"))
    )
    versions = vo.usage_policies.defer("text").annotate(signers=signers)
    context: dict[str, object] = {
        "vo": vo,
        "policy": policy,
        "form": form,
        "unable": unable,
        "listing": VERSIONS.page(request, versions),
    }
    if policy:
        signed = members.filter(member__in=policy.signatures.values("member"))
        context |= {"members": members.count(), "signed": signed.count()}
    return render(request, "organizations/usage_policy.html", context)


@vo_page(administers)
def version(request: PageRequest, vo: VO, version: int) -> HttpResponse:
    policy = get_object_or_404(vo.usage_policies, version=version)
    listing = SIGNATURES.page(request, policy.signatures.select_related("member"))
    context = {"vo": vo, "policy": policy, "listing": listing}
    return render(request, "organizations/usage_policy_version.html", context)


@vo_page(belongs_to)
def sign(request: PageRequest, vo: VO) -> HttpResponse:
    if request.method == "POST":
        usage.sign(request.actor, vo, request.member, **posted(request, SignatureForm))
        messages.success(request, f"You have signed the usage policy of {vo}.")
        return redirect("/me/")
    policy = usage.current_usage_policy(vo)
    if policy is None:
        raise Refusal(f"{vo} has no usage policy to sign.")
    signature = policy.signatures.filter(member=request.member).order_by("signed_at").last()
    return render(request, "organizations/sign.html", {"vo": vo, "policy": policy, "signature": signature})
