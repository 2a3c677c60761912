"""How this app follows changes in the apps below it, which cannot import it."""

from django.db.models import QuerySet
from django.db.models.signals import post_save
from django.dispatch import receiver

from committees.applications import applying
from committees.applications.automatic import judge_application
from committees.applications.deciding import close
from committees.models import Application, Policy, Sponsorship
from committees.reviews import flags
from committees.reviews.rulings import discount_setbacks, record_rulings
from committees.sponsors.probation import close_probation
from reputation.models import Interaction
from reputation.records.expiry import jobs_expiring
from vomes.db.text import fold
from vomes.members.actors import SYSTEM, Actor
from vomes.members.lookups import address_in
from vomes.members.models import Member
from vomes.members.signals import claims_changed, email_confirmed, member_erasing
from vomes.organizations.models import VO, Membership
from vomes.organizations.signals import invitation_accepted, members_admitted, membership_changed, vo_closed


@receiver(post_save, sender=VO)
def give_default_policy(instance: VO, created: bool, raw: bool, **_: object) -> None:
    if created and not raw:
        Policy.objects.create(vo=instance)


@receiver(email_confirmed)
def submit_waiting_applications(member: Member, **_: object) -> None:
    for application in member.applications.filter(status=Application.Status.UNCONFIRMED):
        applying.submit(application)


@receiver(claims_changed)
def judge_with_new_history(member: Member, **_: object) -> None:
    for application in member.applications.undecided():
        judge_application.enqueue(application_id=application.pk, again=True)


@receiver(membership_changed)
def follow_membership(membership: Membership, actor: Actor, event: str, reason: str, **_: object) -> None:
    flags.follow_membership(actor, membership, event, reason)
    if not membership.is_current:
        close_probation(membership)


@receiver(member_erasing)
def forget_named_sponsor(member: Member, **_: object) -> None:
    member.sponsored.update(named="", note="")
    # A sponsor who was never asked is known only by what the applicant typed.
    names = set(map(fold, [member.email, member.full_name, *member.logins.values_list("name", flat=True)]))
    for pk, named in Sponsorship.objects.filter(sponsor=None).exclude(named="").values_list("pk", "named"):
        if fold(address_in(named)) in names:
            Sponsorship.objects.filter(pk=pk).update(named="")


@receiver(members_admitted)
def close_overtaken_applications(vo: VO, members: list[Member], **_: object) -> None:
    waiting = vo.applications.open()
    overtaken = {member.pk for member in members} & set(waiting.values_list("member", flat=True))
    for application in waiting.filter(member__in=overtaken):
        close(SYSTEM, application, "You have joined in another way.")


@receiver(invitation_accepted)
def uphold_invitation(vo: VO, member: Member, **_: object) -> None:
    record_rulings(vo, [member.pk])


@receiver(vo_closed)
def close_open_applications(vo: VO, **_: object) -> None:
    for application in vo.applications.open().select_for_update():
        close(SYSTEM, application, f"{vo} has closed.")


@receiver(jobs_expiring)
def keep_rulings_in_step(jobs: QuerySet[Interaction], **_: object) -> None:
    discount_setbacks(jobs)
