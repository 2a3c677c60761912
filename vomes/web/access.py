"""Who may open a page. Every view has exactly one of these decorators."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from typing import Any, Concatenate

from django.contrib.auth.views import redirect_to_login
from django.http import Http404, HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404

from vomes.members.actors import VISITOR, Actor, require
from vomes.members.models import Account, Member
from vomes.organizations.models import VO


class PageRequest(HttpRequest):
    """A request that has passed an access rule. `member` is set on all but public pages."""

    actor: Actor
    member: Member


View = Callable[Concatenate[PageRequest, ...], HttpResponseBase]
VoRule = Callable[[Actor, VO], bool]


@dataclass(frozen=True)
class Rule:
    """An access decorator. Where the route has a `vo` slug, the view receives that VO in its place."""

    needs_account: bool = True
    needs_operator: bool = False
    in_vo: VoRule | None = None

    def __call__(self, view: View) -> Callable[..., HttpResponseBase]:
        @wraps(view)
        def guarded(request: PageRequest, /, **arguments: Any) -> HttpResponseBase:
            request.actor = VISITOR
            if isinstance(request.user, Account):
                request.actor, request.member = Actor.of(request.user), request.user.member
            elif self.needs_account:
                return redirect_to_login(request.get_full_path())
            require(request.actor.is_operator or not self.needs_operator, "This page is for the operator.")
            if "vo" in arguments:
                arguments["vo"] = _find_vo(arguments["vo"])
            if self.in_vo:
                require(
                    self.in_vo(request.actor, arguments["vo"]),
                    "Your role in this VO does not open this page.",
                )
            return view(request, **arguments)

        guarded.access_rule = self  # type: ignore[attr-defined]
        return guarded


def _find_vo(slug: str) -> VO:
    if not slug.isprintable():
        raise Http404
    return get_object_or_404(VO, slug=slug)


public = Rule(needs_account=False)
signed_in = Rule()
operator_only = Rule(needs_operator=True)


def vo_page(rule: VoRule) -> Rule:
    return Rule(in_vo=rule)
