"""Working on a case that waits: claiming it, notes, questions and opinions."""

from django.db import transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from committees.applications.automatic import judge_application
from committees.models import Application, Note, Opinion
from committees.permissions import represents, require_impartial, require_impartial_administrator
from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.mail.outbox import queue_mail
from vomes.members.accounts import way_in
from vomes.members.actors import Actor, require
from vomes.members.models import LoginClaim
from vomes.members.texts import clean_prose
from vomes.organizations.models import VO
from vomes.organizations.vos import members_and_applicants


@transaction.atomic
def claim_case(actor: Actor, application: Application) -> None:
    """Tell the other administrators who is on it. It binds nobody: any of them can still decide."""
    _begin(actor, application)
    if actor.member is None:
        raise Refusal("Only a person can claim a case.")
    if application.claimed_by not in (None, actor.member):
        raise Conflict(f"{application.claimed_by} has claimed this case. Release it first to take over.")
    application.claimed_by = actor.member
    application.save()
    _log(actor, application, "application.claimed", "Claimed a case")


@transaction.atomic
def release_case(actor: Actor, application: Application) -> None:
    _begin(actor, application)
    application.claimed_by = None
    application.save()
    _log(actor, application, "application.released", "Released a case")


@transaction.atomic
def add_note(actor: Actor, application: Application, text: str) -> Note:
    require_impartial_administrator(actor, application.vo, application.member)
    note = application.notes.create(author=actor.member, text=clean_prose(text, "A note", "text"))
    _log(actor, application, "application.noted", "Added a note")
    return note


@transaction.atomic
def ask_applicant(actor: Actor, application: Application, text: str) -> Note:
    _begin(actor, application)
    text = clean_prose(text, "A question", "text")
    note = application.notes.create(author=actor.member, kind=Note.Kind.QUESTION, text=text)
    application.awaits_answer = True
    application.save()
    _log(actor, application, "application.questioned", "Asked an applicant")
    queue_mail(application.member.email, "question", {"application": application, "text": text})
    return note


@transaction.atomic
def ask_representatives(actor: Actor, application: Application) -> int:
    """Mail the representatives who have not given an opinion, and tell how many they are."""
    _begin(actor, application)
    heard = [application.member_id, *application.opinions.values_list("author", flat=True)]
    seats = application.vo.representatives.sitting().exclude(member__in=heard).exclude(member__email="")
    asked = [seat.member for seat in seats.select_related("member")]
    if not asked:
        raise Refusal("There is nobody to ask: each representative has answered, or has no email.")
    application.opinions_asked_at = timezone.now()
    application.save()
    _log(actor, application, "application.opinions-asked", "Asked the representatives")
    case = reverse("committees:case", args=[application.vo.slug, application.pk])
    for member in asked:
        queue_mail(member.email, "opinion_wanted", {"application": application, "path": way_in(member, case)})
    return len(asked)


@transaction.atomic
def give_opinion(actor: Actor, application: Application, judgment: str, comment: str = "") -> Opinion:
    """Replace the actor's computed row. The committee then judges the case again."""
    require(represents(actor, application.vo))
    require_impartial(actor, application.member)
    _lock_waiting(application)
    if judgment not in Opinion.Judgment:
        raise Refusal(f"An opinion is one of {', '.join(Opinion.Judgment.values)}.", field="judgment")
    comment = clean_prose(comment, "A comment", "comment", required=False)
    values = {"judgment": judgment, "comment": comment, "given_at": timezone.now()}
    opinion, _ = application.opinions.update_or_create(author=actor.member, defaults=values)
    # The entry leaves the judgment out, since a member can download the entries about them.
    _log(actor, application, "application.opinion", "Gave an opinion")
    judge_application.enqueue(application_id=application.pk, again=True)
    return opinion


def claims_in(vo: VO) -> QuerySet[LoginClaim]:
    """Return the claims that a VO's administrators may settle."""
    return LoginClaim.objects.filter(member__in=members_and_applicants(vo))


def _begin(actor: Actor, application: Application) -> None:
    require_impartial_administrator(actor, application.vo, application.member)
    _lock_waiting(application)


def _lock_waiting(application: Application) -> None:
    lock(application)
    if not application.is_queued:
        raise Conflict(f"This case is not in the queue: it is {application.get_status_display().lower()}.")


def _log(actor: Actor, application: Application, action: str, summary: str) -> None:
    record(actor, action, summary, vo=application.vo, subject=application.member)
