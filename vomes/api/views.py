"""The pages on which tokens are made and revoked."""

from django.conf import settings
from django.db.models import Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.cache import add_never_cache_headers
from django.views.decorators.http import require_POST

from vomes.api.forms import TokenForm
from vomes.api.models import Holder, Token
from vomes.api.tokens import issue_token, revoke_token
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.web.access import PageRequest, operator_only, signed_in, vo_page
from vomes.web.forms import bind, showing_refusal
from vomes.web.listing import Filter, Listing
from vomes.web.responses import back

_STATES = {"kept": ("Not revoked", Q(revoked_at=None)), "revoked": ("Revoked", ~Q(revoked_at=None))}
TOKENS = Listing(
    search=["name", "prefix"], filters=[Filter("state", "State", _STATES, default="kept")], order="-id"
)


@operator_only
def all_tokens(request: PageRequest) -> HttpResponse:
    return _tokens_page(request, Token.objects.all(), Holder.OPERATOR, "layouts/operator.html")


@vo_page(administers)
def vo_tokens(request: PageRequest, vo: VO) -> HttpResponse:
    return _tokens_page(request, vo.tokens.all(), Holder.VO, "layouts/vo.html", vo)


@signed_in
def my_tokens(request: PageRequest) -> HttpResponse:
    return _tokens_page(request, request.member.account.tokens.all(), Holder.PERSON, "layouts/base.html")


@signed_in
@require_POST
def revoke(request: PageRequest, token_id: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=token_id)
    revoke_token(request.actor, token)
    return back(request, f"“{token.name}” no longer works.")


def _tokens_page(
    request: PageRequest, tokens: QuerySet[Token], holder: Holder, layout: str, vo: VO | None = None
) -> HttpResponse:
    form, secret = bind(request, TokenForm, holder=holder), ""
    if form.is_valid():
        with showing_refusal(form):
            _, secret = issue_token(request.actor, **{"vo": vo, **form.cleaned_data})
            form = TokenForm(holder=holder)
    # The secret goes into this one answer: a redirect would have to keep it in the session.
    context = {"form": form, "secret": secret, "layout": layout, "vo": vo, "site_url": settings.VOMES_URL}
    listing = TOKENS.page(request, tokens.select_related("made_by", "vo", "provider"))
    response = render(request, "api/tokens.html", context | {"listing": listing})
    add_never_cache_headers(response)
    return response
