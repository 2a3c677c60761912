"""Who may fetch a feed: the holder of a token with the export scope, and nobody by session."""

from collections.abc import Callable
from functools import wraps
from typing import Any, Concatenate

from django.http import Http404, HttpRequest, HttpResponse
from django.utils.cache import patch_cache_control
from django.views.decorators.csrf import csrf_exempt

from vomes.api.models import Scope, Token
from vomes.api.tokens import Unauthenticated, authorize, bearer_secret
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.members.actors import require
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers

FeedView = Callable[Concatenate[HttpRequest, Token, ...], HttpResponse]
ErrorWriter = Callable[[Exception, int], HttpResponse]

STATUSES = {Unauthenticated: 401, Forbidden: 403, Http404: 404, Conflict: 409}


def feed(
    write_error: ErrorWriter,
    methods: tuple[str, ...] = ("GET", "HEAD"),
    authorize: Callable[[str, Scope], Token] = authorize,
) -> Callable[[FeedView], Callable[..., HttpResponse]]:
    """Pass the view its token, and make each failure an HTTP error: an empty list locks everyone out."""

    def decorate(view: FeedView) -> Callable[..., HttpResponse]:
        @csrf_exempt
        @wraps(view)
        def guarded(request: HttpRequest, /, secret: str = "", **route: Any) -> HttpResponse:
            try:
                token = authorize(secret or bearer_secret(request), Scope.EXPORT)
                if request.method in methods:
                    response = view(request, token, **route)
                else:
                    response = write_error(Refusal("This feed can only be read."), 405)
                    response["Allow"] = ", ".join(methods)
            except (Refusal, Http404) as error:
                response = write_error(error, STATUSES.get(type(error), 400))
            if response.status_code == 401:
                response["WWW-Authenticate"] = "Bearer"
            patch_cache_control(response, private=True, no_cache=True)
            return response

        return guarded

    return decorate


def reached_vo(token: Token, slug: str) -> VO:
    vo = VO.objects.filter(slug=slug).first() if slug.isprintable() else None
    if vo is None:
        raise Http404("There is no such VO.")
    require(administers(token.actor, vo), "This token does not reach this VO.")
    return vo
