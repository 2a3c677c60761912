from importlib.resources import files

from django import forms
from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from reputation.agents.access import issue_agent_token
from reputation.formats import limits
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, public, vo_page
from vomes.web.forms import bind, showing_refusal

# These go into a shell's lines unquoted.
PLAIN_NAME = r"(?a)^\w[\w.-]*\Z"
NOT_PLAIN = {"invalid": "Use only letters, digits, dots, dashes and underscores."}


class ClusterForm(forms.Form):
    site = forms.RegexField(
        PLAIN_NAME,
        strip=True,
        max_length=limits.NAME_CHARACTERS,
        error_messages=NOT_PLAIN,
        help_text="The cluster's name, as in login@site. If its log was imported, give the same name.",
    )
    account = forms.RegexField(
        PLAIN_NAME,
        strip=True,
        label="Slurm account",
        max_length=limits.NAME_CHARACTERS,
        error_messages=NOT_PLAIN,
        help_text="It must exist on the cluster. The agent touches no other.",
    )


@public
@require_safe
def source(request: PageRequest) -> HttpResponse:
    text = files("reputation.agents").joinpath("slurm.py").read_bytes()
    return HttpResponse(text, content_type="text/x-python; charset=utf-8")


@vo_page(administers)
@never_cache
def set_up(request: PageRequest, vo: VO) -> HttpResponse:
    form, secret = bind(request, ClusterForm, initial={"account": vo.slug}), ""
    if form.is_valid():
        with showing_refusal(form):
            secret = issue_agent_token(request.actor, vo, form.cleaned_data["site"])
    context = {"vo": vo, "form": form, "secret": secret, "site_url": settings.VOMES_URL}
    return render(request, "agents/set_up.html", context)
