"""What an applicant does: apply, answer, withdraw and appeal."""

from collections.abc import Sequence
from datetime import timedelta

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from committees.applications.automatic import judge_application
from committees.applications.deciding import close
from committees.applications.sponsoring import name_sponsor
from committees.models import Application, Note
from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.groups.joining import ask_when_applying
from vomes.mail.outbox import queue_mail
from vomes.members import accounts
from vomes.members.actors import SYSTEM, Actor, require
from vomes.members.claims import claim_logins
from vomes.members.limits import may_mail
from vomes.members.models import Member
from vomes.members.places import is_placed_outside
from vomes.members.texts import clean_email, clean_prose
from vomes.organizations import usage
from vomes.organizations.models import VO
from vomes.organizations.notices import tell_administrators
from vomes.organizations.permissions import reaches
from vomes.organizations.vos import require_open

Status = Application.Status

# Without a wait, a declined applicant could try again and again until the committee's mood changed.
WAIT_AFTER_DECLINE = timedelta(days=90)


@transaction.atomic
def register_and_apply(
    vo: VO,
    *,
    email: str,
    full_name: str,
    institution: str,
    purpose: str,
    is_user: bool = True,
    is_provider: bool = False,
    logins: Sequence[str] = (),
    accepts_usage_policy: bool = False,
    sponsor: str = "",
    groups: Sequence[str] = (),
) -> None:
    """Apply without being signed in. Whether the email has an account is told only to that address."""
    _check_form(vo, purpose, accepts_usage_policy)
    account = accounts.find_account(clean_email(email))
    if account is None or not account.member.applications.open().exists():
        account = accounts.register(email, full_name, institution, is_user=is_user, is_provider=is_provider)
    member = account.member
    if accounts.is_confirmed(member):
        if may_mail(member.email):
            context = {"vo": vo, "member": member, "obstacle": obstacle(vo, member)}
            queue_mail(member.email, "apply_signed_in", context)
        return
    if is_placed_outside(member, vo):
        # Anyone can type an email, and an application would show this VO what another knows of its owner.
        accounts.send_confirmation(member, reverse("committees:apply", args=[vo.slug]))
        return
    if not obstacle(vo, member):
        apply(
            Actor(member=member),
            vo,
            member,
            purpose,
            logins,
            accepts_usage_policy=accepts_usage_policy,
            sponsor=sponsor,
            groups=groups,
        )
    accounts.send_confirmation(member, reverse("committees:home"))


@transaction.atomic
def apply(
    actor: Actor,
    vo: VO,
    member: Member,
    purpose: str,
    logins: Sequence[str] = (),
    *,
    accepts_usage_policy: bool = False,
    sponsor: str = "",
    groups: Sequence[str] = (),
) -> Application:
    """Store an application, which goes to the committee as soon as the member's email is confirmed."""
    require(actor.is_member(member) and reaches(actor, vo))
    purpose = _check_form(vo, purpose, accepts_usage_policy)
    lock(vo)
    lock(member)
    if cause := obstacle(vo, member):
        raise Conflict(cause)
    claim_logins(actor, member, logins)
    if usage.current_usage_policy(vo):
        usage.sign(actor, vo, member)
    application = vo.applications.create(member=member, purpose=purpose)
    record(actor, "application.made", "Applied", vo=vo, subject=member)
    ask_when_applying(actor, vo, member, groups)
    if sponsor:
        name_sponsor(actor, application, sponsor)
    if accounts.is_confirmed(member):
        submit(application)
    return application


def obstacle(vo: VO, member: Member) -> str:
    """Return why this member cannot apply now, or "" if they can."""
    applications = vo.applications.filter(member=member)
    if applications.open().exists():
        return f"You have already applied to {vo}, and that application is still open."
    if vo.memberships.current().filter(member=member).exists():
        return f"You are already a member of {vo}."
    last = applications.order_by("pk").last()
    if last and last.status == Status.DECLINED and last.decided_at:
        again = last.decided_at + WAIT_AFTER_DECLINE
        if again > timezone.now():
            offer = "appeal that decision, or " if last.can_be_appealed else ""
            return f"{vo} has declined your application. You can {offer}apply again on {again:%d %b %Y}."
    return ""


@transaction.atomic
def submit(application: Application) -> None:
    """Hand an application whose email is now confirmed to the committee."""
    lock(application)
    if application.status != Status.UNCONFIRMED:
        return
    vo, member = application.vo, application.member
    # Confirming can show them to be someone on the VO's imported list.
    if vo.memberships.current().filter(member=member).exists():
        close(SYSTEM, application, "Already a member.")
        return
    application.status, application.submitted_at = Status.EVALUATING, timezone.now()
    application.save()
    judge_application.enqueue(application_id=application.pk)


@transaction.atomic
def answer(actor: Actor, application: Application, text: str) -> Note:
    _require_applicant(actor, application)
    if not application.is_queued:
        raise Conflict("This application is not waiting for anything.")
    text = clean_prose(text, "An answer", "text")
    note = application.notes.create(author=actor.member, kind=Note.Kind.ANSWER, text=text)
    application.awaits_answer = False
    application.save()
    record(
        actor, "application.answered", "Answered a question", vo=application.vo, subject=application.member
    )
    tell_administrators(
        application.vo, "applicant_answered", about=application.member, application=application, text=text
    )
    return note


@transaction.atomic
def withdraw(actor: Actor, application: Application) -> None:
    _require_applicant(actor, application)
    if not application.is_open:
        raise Conflict(f"This application has already been {application.status}.")
    close(actor, application)


@transaction.atomic
def appeal_decline(actor: Actor, application: Application, text: str) -> None:
    """Put a declined application before a person. From here on, only a person decides it."""
    _require_applicant(actor, application)
    vo, member = application.vo, application.member
    require_open(vo)
    if not application.can_be_appealed:
        raise Conflict("Only a declined application can be appealed, and only once.")
    if vo.applications.filter(member=member, pk__gt=application.pk).exists():
        raise Conflict("You have applied again since, and only the latest decision can be appealed.")
    application.appeal = clean_prose(text, "An appeal", "text")
    application.status, application.claimed_by = Status.APPEALED, None
    application.save()
    record(
        actor, "application.appealed", "Appealed a decline", vo=vo, subject=member, reason=application.appeal
    )
    queue_mail(member.email, "appeal_received", {"vo": vo, "member": member})
    tell_administrators(vo, "decline_appealed", about=member, application=application)


def _require_applicant(actor: Actor, application: Application) -> None:
    lock(application)
    require(actor.is_member(application.member) and reaches(actor, application.vo))


def _check_form(vo: VO, purpose: str, accepts_usage_policy: bool) -> str:
    require_open(vo)
    if not accepts_usage_policy and usage.current_usage_policy(vo):
        raise Refusal(f"To join {vo}, accept its usage policy.", field="accepts_usage_policy")
    return clean_prose(purpose, "A purpose", "purpose")
