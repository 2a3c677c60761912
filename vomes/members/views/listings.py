"""The page on which a person accepts or declines a VO's listing of them."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from vomes.members.listings import accept_listing, decline_listing
from vomes.members.lookups import is_generated_name
from vomes.members.models import LinkRequest
from vomes.web.access import PageRequest, public


@public
@never_cache
def answer(request: PageRequest, key: str) -> HttpResponse:
    """Accept or decline by the mailed key. A GET changes nothing, because mail scanners open links."""
    asked = LinkRequest.objects.select_related("vo", "listed").filter(key=key, is_declined=False).first()
    if asked is None:
        return render(request, "members/listing_over.html", status=410)
    if request.method == "POST":
        if "decline" in request.POST:
            decline_listing(asked)
            messages.success(request, f"Declined. {asked.vo} learns nothing more about you.")
        else:
            accept_listing(asked)
            messages.success(request, f"You have accepted your place in {asked.vo}.")
        return redirect("/me/" if request.user.is_authenticated else "/")
    listed = asked.listed
    context = {
        "link_request": asked,
        "membership": listed.memberships.filter(vo=asked.vo).first(),
        "is_administrator": listed.administrations.exists(),
        "logins": [login for login in listed.logins.all() if not is_generated_name(login.name)],
        "subjects": listed.certificates.values_list("subject", flat=True),
    }
    return render(request, "members/listing.html", context)
