"""Which members a token may read."""

from functools import cached_property

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404
from rest_framework.permissions import SAFE_METHODS

from vomes.api.base import ApiView
from vomes.api.models import Holder, Token
from vomes.errors import Refusal
from vomes.members.actors import require
from vomes.members.models import Member


def visible_members(token: Token) -> QuerySet[Member]:
    """The operator's token sees all, a VO's its members and applicants, and any other only its holder."""
    if token.holder is Holder.OPERATOR:
        return Member.objects.all()
    if token.holder is Holder.VO and token.vo:
        belongs = Q(pk__in=token.vo.memberships.values("member"))
        return Member.objects.filter(belongs | Q(pk__in=token.vo.applications.values("member")))
    holder = token.provider if token.holder is Holder.PROVIDER else token.actor.member
    return Member.objects.filter(pk=holder.pk) if holder else Member.objects.none()


def member_with_id(token: Token, pk: int, field: str) -> Member:
    member = visible_members(token).filter(pk=pk).first()
    if member is None:
        raise Refusal(f"This token sees no member with the id {pk}.", field=field)
    return member


class AboutMember(ApiView):
    """A route under members/{id}/."""

    open_to = set(Holder)

    @cached_property
    def member(self) -> Member:
        is_reading = self.request.method in SAFE_METHODS
        require(is_reading or not self.token.vo_id, "A token bound to a VO changes nothing outside that VO.")
        return get_object_or_404(visible_members(self.token), pk=self.kwargs["id"])
