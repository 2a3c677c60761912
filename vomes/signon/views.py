"""The provider's callback, and correcting an email that was typed after single sign-on."""

from typing import Any
from urllib.parse import quote_plus

from allauth.socialaccount.models import SocialAccount, SocialApp
from allauth.socialaccount.providers.oauth2.client import OAuth2Client, OAuth2Error
from allauth.socialaccount.providers.oauth2.views import OAuth2CallbackView
from allauth.socialaccount.providers.openid_connect.views import OpenIDConnectOAuth2Adapter
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from vomes.members.adapter import AWAITING_CONFIRMATION
from vomes.members.forms import EmailForm
from vomes.members.limits import limit
from vomes.signon.corrections import correct_email
from vomes.signon.identities import configured_issuer
from vomes.web.access import PageRequest, public
from vomes.web.forms import bind, showing_refusal


class EitherAuthentication(OpenIDConnectOAuth2Adapter):  # type: ignore[misc]
    """A provider lists the methods that it supports, but not the one that our client is registered with."""

    def get_access_token_data(
        self,
        request: HttpRequest,
        app: SocialApp,
        client: OAuth2Client,
        pkce_code_verifier: str | None = None,
    ) -> Any:
        try:
            return super().get_access_token_data(request, app, client, pkce_code_verifier)
        except OAuth2Error as error:
            if "invalid_client" not in str(error) and "unauthorized_client" not in str(error):
                raise
        client.basic_auth = not client.basic_auth
        if client.basic_auth:
            # RFC 6749, section 2.3.1. A client id may hold a colon.
            client.consumer_key, client.consumer_secret = quote_plus(app.client_id), quote_plus(app.secret)
        return super().get_access_token_data(request, app, client, pkce_code_verifier)


@public
def callback(request: PageRequest) -> HttpResponse:
    if not configured_issuer():
        raise Http404
    response: HttpResponse = OAuth2CallbackView.adapter_view(EitherAuthentication(request, "institution"))(
        request
    )
    return response


@public
def other_email(request: PageRequest) -> HttpResponse:
    """Let someone who has just come by single sign-on correct their unconfirmed email."""
    waiting = SocialAccount.objects.filter(user__in=[request.session.get(AWAITING_CONFIRMATION)])
    identity = waiting.exclude(user__emailaddress__verified=True).first()
    if identity is None:
        return render(request, "signon/other_email.html")
    form = bind(request, EmailForm, initial={"email": identity.user.email})
    if form.is_valid():
        with showing_refusal(form):
            limit(request, "email", identity.uid)
            request.session[AWAITING_CONFIRMATION] = correct_email(identity, form.cleaned_data["email"]).pk
            return redirect("account_email_verification_sent")
    return render(request, "signon/other_email.html", {"form": form})
