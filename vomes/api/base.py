"""The view that every route under /api/v1/ stands on."""

from collections.abc import Callable, Collection, Mapping
from functools import cached_property
from typing import Any, ClassVar, cast

from django.http import Http404
from rest_framework.generics import GenericAPIView
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from vomes.api.errors import LengthRequired
from vomes.api.fields import LARGEST_KEY
from vomes.api.models import Holder, Scope, Token
from vomes.api.parsing import UNSTORABLE
from vomes.errors import Refusal
from vomes.members.actors import Actor, require
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers, reaches

READ_AND_MANAGE = {"GET": Scope.READ} | dict.fromkeys(["POST", "PUT", "PATCH", "DELETE"], Scope.MANAGE)

CLOSED_TO = {
    Holder.VO: "A token bound to a VO does not open this route.",
    Holder.PROVIDER: "A token bound to a provider does not open this route.",
    Holder.AGENT: "A site agent's token does not open this route.",
    Holder.PERSON: "Your role does not open this route.",
}


class ApiView(GenericAPIView[Any]):
    """Denied unless granted: `scopes` names each method's scope, and `open_to` the narrower tokens let in.

    The operator's tokens are always let in, and so are a VO's where the address has that VO's slug as `vo`.
    A view that lets others in must narrow what it shows and does to them.
    """

    scopes: ClassVar[Mapping[str, Scope]] = {}
    open_to: ClassVar[Collection[Holder]] = ()
    # For the methods that take a body.
    body_serializer: ClassVar[type[Serializer[Any]] | None] = None

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        if request.method not in self.allowed_methods:
            return
        _check_envelope(request, kwargs)
        holder, is_in_vo = self.token.holder, "vo" in self.kwargs
        if holder is not Holder.OPERATOR and not (holder is Holder.VO and is_in_vo):
            require(holder in self.open_to, CLOSED_TO[holder])
        if is_in_vo:
            require(reaches(self.actor, self.vo), "This token is bound to another VO.")
            require(self.may_enter(self.vo), "Your role in this VO does not open this route.")

    def may_enter(self, vo: VO) -> bool:
        return administers(self.actor, vo)

    @property
    def token(self) -> Token:
        return cast(Token, self.request.auth)

    @property
    def actor(self) -> Actor:
        return self.token.actor

    @cached_property
    def vo(self) -> VO:
        vo = VO.objects.filter(slug=self.kwargs["vo"]).first()
        if vo is None:
            raise Http404("There is no such VO.")
        return vo

    def body(self, serializer: type[Serializer[Any]], **options: Any) -> Any:
        """Return the validated body. Options such as `many` and `partial` go to the serializer."""
        return self._checked(serializer(data=self.request.data, context={"view": self}, **options))

    def validated_body(self) -> Any:
        """Return the body as `body_serializer` validates it. A PATCH may leave any field out."""
        return (
            self.body(self.body_serializer, partial=self.request.method == "PATCH")
            if self.body_serializer
            else {}
        )

    def query(self, serializer: type[Serializer[Any]]) -> Any:
        """Return the validated query string. Its values are all text, so use DRF's own number fields."""
        return self._checked(serializer(data=self.request.query_params, context={"view": self}))

    def created(self, row: object) -> Response:
        return Response(self.get_serializer(row).data, status=201)

    @staticmethod
    def _checked(serializer: Serializer[Any]) -> Any:
        serializer.is_valid(raise_exception=True)
        return serializer.validated_data


class ListView(ListModelMixin, ApiView):
    """A paged list of `get_queryset()`, narrowed by `filterset_class` and shown by `serializer_class`."""

    scopes = READ_AND_MANAGE

    def get(self, request: Request, **route: Any) -> Response:
        return self.list(request)


class RowView(ApiView):
    """One row of `get_queryset()`, found by the `id` in the address and shown by `serializer_class`."""

    lookup_field, lookup_url_kwarg = "pk", "id"

    def show(self) -> Response:
        return Response(self.get_serializer(self.get_object()).data)


class DetailView(RowView):
    scopes = READ_AND_MANAGE

    def get(self, request: Request, **route: Any) -> Response:
        return self.show()


class ActionView(RowView):
    """A POST that calls `change(actor, row, **body)` and answers with the row as it then stands."""

    scopes = {"POST": Scope.MANAGE}
    change: ClassVar[Callable[..., object]]

    def post(self, request: Request, **route: Any) -> Response:
        self.act(self.get_object(), self.validated_body())
        return self.show()

    def act(self, row: Any, values: Mapping[str, Any]) -> None:
        type(self).change(self.actor, row, **values)


def _check_envelope(request: Request, route: Mapping[str, object]) -> None:
    is_past_any_key = any(isinstance(each, int) and each > LARGEST_KEY for each in route.values())
    if is_past_any_key or UNSTORABLE.search(request.path):
        raise Http404
    for name, values in request.query_params.lists():
        if UNSTORABLE.search("".join(values)):
            raise Refusal("Text cannot hold NUL.", field=name)
    # Django would read such a body as empty.
    if "Transfer-Encoding" in request.headers and not request.headers.get("Content-Length"):
        raise LengthRequired
