"""Naming a sponsor, and the sponsor's answer."""

from django.db import transaction

from committees.applications.automatic import judge_application
from committees.applications.deciding import lock_with_vo
from committees.models import Application, Policy, Sponsorship
from committees.policy.policies import current_policy
from committees.sponsors import probation, requests
from committees.sponsors.eligibility import obstacle_to_sponsoring
from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.members.actors import Actor, require
from vomes.members.texts import clean_line, clean_prose
from vomes.organizations.models import VO
from vomes.organizations.permissions import reaches

Status = Sponsorship.Status


def takes_sponsors(vo: VO) -> bool:
    return current_policy(vo).sponsors != Policy.Sponsors.NOBODY


def can_name_sponsor(application: Application) -> bool:
    is_waiting = application.is_open and application.status != Application.Status.APPEALED
    return is_waiting and not hasattr(application, "sponsorship") and takes_sponsors(application.vo)


@transaction.atomic
def name_sponsor(actor: Actor, application: Application, sponsor: str) -> None:
    """Note whom the applicant names. Whether that is a member shows in nothing that the applicant sees."""
    vo, member = application.vo, application.member
    require(actor.is_member(member) and reaches(actor, vo))
    lock(application)
    if not takes_sponsors(vo):
        raise Refusal(f"{vo} takes no sponsors.", field="sponsor")
    if not can_name_sponsor(application):
        raise Conflict("A sponsor is named once, before the application is decided.", field="sponsor")
    named = clean_line(sponsor, "A sponsor", "sponsor")
    Sponsorship.objects.create(application=application, vo=vo, member=member, named=named)
    record(actor, "application.sponsor_named", "Named a sponsor", vo=vo, subject=member)
    if application.is_queued:
        judge_application.enqueue(application_id=application.pk, again=True)


@transaction.atomic
def answer_request(actor: Actor, sponsorship: Sponsorship, *, vouch: bool, comment: str = "") -> None:
    """Vouch for a newcomer or refuse to: when they apply, and again if their probation runs out."""
    lock_with_vo(sponsorship.application)
    lock(sponsorship)
    vo, sponsor = sponsorship.vo, sponsorship.sponsor
    require(sponsor is not None and actor.is_member(sponsor) and reaches(actor, vo))
    if sponsor is None or not Sponsorship.objects.awaiting_sponsor().contains(sponsorship):
        raise Conflict("This request no longer waits for your answer.")
    if vouch and (obstacle := obstacle_to_sponsoring(current_policy(vo), sponsor, sponsorship.member)):
        raise Refusal(obstacle)
    sponsorship.note = comment = clean_prose(comment, "A comment", "comment", required=False)
    event, summary = ("vouched", "Vouched for a newcomer") if vouch else ("refused", "Refused to sponsor")
    requests.log(actor, sponsorship, event, summary, comment)
    is_applying = sponsorship.status == Status.ASKED
    if not vouch:
        status = Status.REFUSED if is_applying else Status.RAN_OUT
        requests.hand_to_administrators(sponsorship, status, "Their sponsor does not vouch for them.")
    elif is_applying:
        sponsorship.status = Status.VOUCHED
        sponsorship.save()
        judge_application.enqueue(application_id=sponsorship.application_id, again=True)
    else:
        probation.start_period(actor, sponsorship)
