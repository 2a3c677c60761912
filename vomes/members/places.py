"""Whether a member has a place in a VO: a membership, past or present, a role or an application."""

from django.apps import apps
from django.db.models import Exists, OuterRef, Q

from vomes.members.models import Member
from vomes.organizations.models import VO

# Named by string, because some belong to apps above this one.
_ROLES = ("memberships", "administrators", "representatives")


def has_place_in(vo: VO) -> Q:
    """Return the condition on members that the VO knows them already.

    An application counts only once its email is confirmed, because anyone can type one.
    """
    return _has_place(Q(pk=vo.pk), ~Q(status__in=["unconfirmed", "withdrawn"], submitted_at=None))


def has_place_outside(vo: VO) -> Q:
    """Return the condition on members that another VO knows them, or that they are an operator."""
    return _has_place(~Q(pk=vo.pk), Q()) | Q(account__is_operator=True)


def is_placed_outside(member: Member, vo: VO) -> bool:
    return Member.objects.filter(has_place_outside(vo), pk=member.pk).exists()


def _has_place(which_vos: Q, which_applications: Q) -> Q:
    vos = VO.objects.filter(which_vos)
    places = [Exists(vos.filter(**{f"{relation}__member": OuterRef("pk")})) for relation in _ROLES]
    applications = apps.get_model("committees", "Application").objects.filter(which_applications, vo__in=vos)
    return Q(*places, Exists(applications.filter(member=OuterRef("pk"))), _connector=Q.OR)
