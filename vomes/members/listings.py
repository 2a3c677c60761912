"""Joining a person to the member that a list made for them. An administrator's list needs their consent."""

from collections.abc import Sequence

from django.db import transaction
from django.db.models import QuerySet

from vomes.audit.log import Change, record, record_many
from vomes.db.locking import lock
from vomes.errors import Conflict
from vomes.mail.outbox import queue_mails
from vomes.members.actors import SYSTEM, Actor
from vomes.members.linking import join, settle_claims
from vomes.members.lookups import is_generated_name, listed_members, unused_name
from vomes.members.models import Account, LinkRequest, Login, Member
from vomes.members.places import has_place_outside, is_placed_outside
from vomes.members.texts import clean_email
from vomes.organizations.models import VO


def waiting_requests(person: Member) -> QuerySet[LinkRequest]:
    return person.link_requests.filter(is_declined=False).select_related("vo").order_by("pk")


def is_being_asked(listed: Member) -> bool:
    """Return whether the member stands in for a person who has yet to answer."""
    return LinkRequest.objects.filter(listed=listed, is_declined=False).exists()


def list_email(actor: Actor, vo: VO, email: str) -> Member:
    """Return a new member who stands in for an email's owner, and ask them if they have an account."""
    name, email = unused_name(""), clean_email(email)
    listed = Member.objects.create(name=name, email=email, listed_by=vo)
    Login.objects.create(name=name, member=listed)
    if account := Account.objects.filter(email=email.lower(), emailaddress__verified=True).first():
        send_requests(actor, vo, [LinkRequest(vo=vo, listed=listed, person=account.member)])
    return listed


def send_requests(actor: Actor, vo: VO, requests: Sequence[LinkRequest]) -> None:
    """Store the requests and mail the people. The VO's audit log names only the stand-ins."""
    LinkRequest.objects.bulk_create(requests)
    changes = [Change(each.listed) for each in requests]
    record_many(actor, "listing.asked", "Asked a person to accept a listing", changes, vo=vo)
    queue_mails("listed", [(each.person.email, {"link_request": each}) for each in requests])


@transaction.atomic
def accept_listing(request: LinkRequest) -> None:
    """Join the stand-in to the person. The caller has checked that they hold the request's key."""
    _lock_waiting(request)
    person, actor = request.person, Actor(member=request.person)
    join(actor, person, request.listed)
    record(actor, "listing.accepted", "Accepted a listing", vo=request.vo, subject=person)


@transaction.atomic
def decline_listing(request: LinkRequest) -> None:
    """Take the person's email off the stand-in, who stays in the VO as the administrator typed them."""
    _lock_waiting(request)
    request.is_declined = True
    request.save(update_fields=["is_declined"])
    forget_listing(request.listed)
    record(SYSTEM, "listing.declined", "A person declined a listing", vo=request.vo, subject=request.listed)


def forget_listing(listed: Member) -> None:
    """Take an email that a list gave off a member, and with it anyone's hold on their logins."""
    Member.objects.filter(pk=listed.pk).update(email="", listed_by=None)
    Login.confirmed_in.through.objects.filter(login__member=listed).delete()
    listed.logins.update(basis="")
    listed.claims.all().delete()


def acceptable_on_confirming(account: Account) -> list[Member]:
    """Return the listings that the confirmation page may offer: those of the one VO that knows the email."""
    listed = listed_members(account.email).select_related("listed_by")
    on_vo_word = [each for each in listed.filter(link_request=None) if each.listed_by]
    vo = on_vo_word[0].listed_by if on_vo_word else None
    if vo is None or is_placed_outside(account.member, vo) or listed.filter(has_place_outside(vo)).exists():
        return []
    return on_vo_word


def settle_listings(account: Account, accepted: Sequence[Member]) -> None:
    """Join the operator's listings of a newly confirmed email and the accepted ones. Ask about the rest."""
    for listed in listed_members(account.email).filter(listed_by=None):
        join(SYSTEM, account.member, listed)
    for listed in accepted:
        _join_keeping_id(account, listed)
    for listed in listed_members(account.email).filter(link_request=None).select_related("listed_by"):
        if vo := listed.listed_by:
            login = "" if is_generated_name(listed.name) else listed.name
            send_requests(
                SYSTEM, vo, [LinkRequest(vo=vo, listed=listed, person=account.member, listed_as=login)]
            )
    settle_claims(account.member)


def _join_keeping_id(account: Account, listed: Member) -> None:
    """Merge the two. If the account's member is new, keep the listed id and name, which sites know."""
    own = account.member
    is_known = own.memberships.exists() or own.administrations.exists() or own.applications.exists()
    if is_known or not is_generated_name(own.name) or own.logins.count() > 1:
        join(SYSTEM, own, listed)
        return
    Member.objects.filter(pk=listed.pk).update(
        full_name=own.full_name or listed.full_name, institution=own.institution, listed_by=None
    )
    join(SYSTEM, listed, own)
    listed.logins.filter(name=own.name).delete()
    account.member = listed


def _lock_waiting(request: LinkRequest) -> None:
    lock(request.vo)
    try:
        lock(request)
    except LinkRequest.DoesNotExist:
        raise Conflict("This request has already been answered or withdrawn.") from None
    if request.is_declined:
        raise Conflict("This request has already been declined.")
