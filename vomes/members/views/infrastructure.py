from django.contrib import messages
from django.forms import model_to_dict
from django.http import HttpResponse
from django.shortcuts import redirect, render

from vomes.members.forms import InfrastructureForm
from vomes.members.infrastructure import newcomer_reputation, update_infrastructure
from vomes.members.models import Infrastructure, Member
from vomes.web.access import PageRequest, operator_only
from vomes.web.forms import bind, showing_refusal


@operator_only
def settings(request: PageRequest) -> HttpResponse:
    infrastructure = Infrastructure.current()
    form = bind(request, InfrastructureForm, initial=model_to_dict(infrastructure))
    if form.is_valid():
        with showing_refusal(form):
            update_infrastructure(request.actor, **form.cleaned_data)
            messages.success(request, "The settings are saved.")
            return redirect("members:infrastructure")
    context = {
        "form": form,
        "newcomer": newcomer_reputation(infrastructure),
        "operators": Member.objects.filter(account__is_operator=True).order_by("full_name"),
    }
    return render(request, "members/infrastructure.html", context)
