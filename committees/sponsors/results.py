"""How each sponsor's newcomers have done."""

from typing import Any

from django.db.models import Count, Exists, OuterRef, Q, QuerySet

from committees.models import Flag, Sponsorship
from vomes.members.models import Member
from vomes.organizations.models import VO, Membership

Status = Sponsorship.Status


def sponsors_with_results(vo: VO) -> QuerySet[Any]:
    """Return the sponsors, annotated with `admitted`, `on_probation`, `passed` and `in_trouble`.

    In trouble are those who, then or since, were flagged and not cleared, or suspended or removed.
    """
    theirs = {"vo": vo, "member": OuterRef("member")}
    held_against = [Flag.Status.FLAGGED, Flag.Status.SUSPENDED, Flag.Status.CONFIRMED]
    is_barred = Q(status__in=[Membership.Status.SUSPENDED, Membership.Status.REMOVED]) | Q(
        ended_suspended=True
    )
    in_trouble = vo.sponsorships.admitted().filter(
        Exists(Flag.objects.filter(status__in=held_against, **theirs))
        | Exists(Membership.objects.filter(is_barred, **theirs))
    )
    return Member.objects.filter(sponsored__in=vo.sponsorships.admitted()).annotate(
        admitted=Count("sponsored"),
        on_probation=Count("sponsored", filter=Q(sponsored__in=vo.sponsorships.on_probation())),
        passed=Count("sponsored", filter=Q(sponsored__status=Status.PASSED)),
        in_trouble=Count("sponsored", filter=Q(sponsored__in=in_trouble)),
    )
