from django.conf import settings
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_POST

from vomes.mail.models import Mail
from vomes.mail.outbox import retry_mail
from vomes.web.access import PageRequest, operator_only
from vomes.web.listing import Filter, Listing
from vomes.web.responses import back

MAILS = Listing(
    search=["to", "subject"],
    filters=[Filter("state", "State", {state.value: (state.label, Q(state=state)) for state in Mail.State})],
    order="-id",
)


@operator_only
def outbox(request: PageRequest) -> HttpResponse:
    listing = MAILS.page(request, Mail.objects.all())
    return render(request, "outbox/list.html", {"listing": listing, "has_server": bool(settings.VOMES_SMTP)})


@operator_only
@require_POST
def retry(request: PageRequest, mail_id: int) -> HttpResponse:
    retry_mail(request.actor, get_object_or_404(Mail, pk=mail_id))
    return back(request, "The mail will be sent again.")
