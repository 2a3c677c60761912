"""Who may sponsor a newcomer."""

from django.db.models import Q

from committees.judging.evaluation import evaluate_stored
from committees.models import Outcome, Policy, Sponsorship
from vomes.members.lookups import address_in, going_by
from vomes.members.models import Member
from vomes.members.proofs import members_proved_by
from vomes.organizations.models import VO
from vomes.organizations.notices import acting_administrators


def find_sponsor(vo: VO, text: str) -> Member | None:
    """Return the one member or administrator of the VO whom the text names.

    A founder who has never signed in goes by the email that a site's directory has for them.
    """
    in_vo = Q(pk__in=vo.memberships.current().values("member")) | Q(pk__in=vo.administrators.values("member"))
    candidates = Member.objects.filter(in_vo | Q(pk__in=acting_administrators(vo)))
    found = going_by(candidates, text) or list(members_proved_by(address_in(text)).filter(in_vo)[:2])
    return found[0] if len(found) == 1 else None


def obstacle_to_sponsoring(policy: Policy, sponsor: Member, newcomer: Member) -> str:
    """Return why this person cannot vouch for the newcomer now, or "" if they can."""
    vo = policy.vo
    if policy.sponsors == Policy.Sponsors.NOBODY:
        return f"{vo} takes no sponsors."
    if sponsor == newcomer:
        return "Nobody sponsors themselves."
    if vo.memberships.filter(member=sponsor, probation_until__isnull=False).exists():
        return f"{sponsor} is on probation."
    if not _is_entitled(policy, sponsor):
        return f"The policy does not let {sponsor} sponsor."
    others = sponsor.sponsored.filter(vo=vo).exclude(member=newcomer)
    about_to_start = others.filter(status=Sponsorship.Status.VOUCHED, application__status="undecided")
    if others.on_probation().count() + about_to_start.count() >= policy.sponsor_limit:
        return f"{sponsor} already sponsors as many newcomers as the policy allows at a time."
    return ""


def _is_entitled(policy: Policy, sponsor: Member) -> bool:
    vo = policy.vo
    if vo.administrators.filter(member=sponsor).exists() or sponsor in acting_administrators(vo):
        return True
    if not vo.memberships.in_good_standing().filter(member=sponsor).exists():
        return False
    if vo.representatives.filter(member=sponsor).exists():
        return True
    if policy.managers_sponsor and sponsor.managed_groups.filter(group__vo=vo).exists():
        return True
    is_open_to_members = policy.sponsors == Policy.Sponsors.RELIABLE
    return is_open_to_members and evaluate_stored(policy, [sponsor.pk]).outcomes == [Outcome.RELIABLE]
