"""Creating and confirming accounts. An account cannot sign in until its email is confirmed."""

from collections.abc import Sequence
from urllib.parse import urlencode

from allauth.account.models import EmailAddress
from django.contrib.auth.hashers import make_password
from django.core import signing
from django.db import IntegrityError, transaction
from django.db.models import Exists, OuterRef
from django.urls import reverse

from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Refusal
from vomes.mail.outbox import queue_mail
from vomes.members.actors import SYSTEM, VISITOR, Actor, require
from vomes.members.limits import may_mail
from vomes.members.listings import settle_listings
from vomes.members.lookups import listed_members, unused_name
from vomes.members.models import Account, Institution, LinkRequest, Login, LoginClaim, Member
from vomes.members.places import is_placed_outside
from vomes.members.proofs import apply_directories
from vomes.members.signals import email_confirmed
from vomes.members.texts import clean_email, clean_line

CONFIRMATION_SALT = "vomes.members.confirmation"


def is_confirmed(member: Member) -> bool:
    return bool(EmailAddress.objects.filter(user__member=member, verified=True).exists())


def confirmed(member_field: str) -> Exists:
    """Return `is_confirmed` as an annotation, for lists."""
    return Exists(EmailAddress.objects.filter(user__member=OuterRef(member_field), verified=True))


def speaks_for(actor: Actor, member: Member) -> bool:
    """Return whether the actor may fill in forms for the member. A visitor may until it is confirmed."""
    if actor == VISITOR:
        return Account.objects.filter(member=member).exists() and not is_confirmed(member)
    return actor.is_member(member) or actor.is_operator


def find_account(email: str) -> Account | None:
    return Account.objects.select_related("member").filter(email=email.lower()).first()


@transaction.atomic
def register(
    email: str, full_name: str, institution: str, *, is_user: bool = True, is_provider: bool = False
) -> Account:
    """Return this email's account, made if need be. Anyone can type an email: one in use is not changed."""
    email = clean_email(email)
    profile = _clean_profile(full_name, institution, is_user, is_provider)
    account = find_account(email) or _create_account(email, full_name)
    member = account.member
    lock(member)
    if not (is_confirmed(member) or member.memberships.exists() or member.administrations.exists()):
        _apply(member, profile | {"email": email})
    return account


@transaction.atomic
def account_for(email: str, full_name: str = "") -> Account:
    """Return the account of someone who was named, invited or listed, made if need be.

    Only a member whom the operator listed gets the account. Whoever an administrator listed is asked first.
    """
    email = clean_email(email)
    full_name = clean_line(full_name, "A name", "full_name", required=False)
    by_operator = listed_members(email).filter(listed_by=None)
    return find_account(email) or _create_account(email, full_name, by_operator.first())


def way_in(member: Member, path: str) -> str:
    """Return the path to mail to a member: `path`, or a link that first gives them an account."""
    # The key answers for the person, so it goes to no mailbox but theirs.
    requests = LinkRequest.objects.filter(listed=member, is_declined=False)
    if request := requests.filter(person__email__iexact=member.email).first():
        return reverse("members:listing", args=[request.key])
    account = Account.objects.filter(member=member).first() or find_account(member.email)
    if account and is_confirmed(account.member):
        return path
    # With no account, the link names only the email, and the account is made when it is followed.
    named = [account.pk, account.email] if account else [None, member.email.lower()]
    return reverse("members:confirm", args=[signing.dumps([*named, path], salt=CONFIRMATION_SALT)])


def confirmation_key(account: Account, next_url: str = "") -> str:
    return signing.dumps([account.pk, account.email, next_url], salt=CONFIRMATION_SALT)


def send_confirmation(member: Member, next_url: str = "") -> bool:
    """Mail a confirmation link, or tell a confirmed member to sign in. Return False past the rate limit."""
    account = Account.objects.filter(member=member).first()
    if account is None:
        raise Refusal(f"{member} has no account to confirm.")
    if not may_mail(account.email):
        return False
    if is_confirmed(member):
        query = f"?{urlencode({'next': next_url})}" if next_url else ""
        queue_mail(member.email, "already_confirmed", {"query": query})
    else:
        queue_mail(member.email, "confirm_email", {"key": confirmation_key(account, next_url)})
    return True


@transaction.atomic
def confirm_email(account: Account, accepted: Sequence[Member] | None = None) -> None:
    """Mark the email as verified, once its owner has shown that they read its mail.

    `accepted` are the administrators' listings that they agreed to. None means that they were not shown
    what had been done in their name.
    """
    lock(account)
    member = account.member
    EmailAddress.objects.update_or_create(
        user=account, email=account.email, defaults={"verified": True, "primary": True}
    )
    record(Actor.of(account), "account.confirmed", "Confirmed their email", subject=member)
    # One that ended unconfirmed would let its VO go on seeing them.
    member.applications.filter(status="withdrawn", submitted_at=None).delete()
    settle_listings(account, accepted or ())
    waiting = account.member.applications.filter(status="unconfirmed")
    if accepted is None and any(is_placed_outside(account.member, each.vo) for each in waiting):
        discard_visitor_requests(account.member)
    apply_directories([account.email])
    email_confirmed.send(Member, member=account.member)


def discard_visitor_requests(member: Member) -> None:
    """Delete the applications and claims that anyone could have typed under an unconfirmed email."""
    member.applications.filter(status="unconfirmed").delete()
    member.claims.filter(status=LoginClaim.Status.PENDING).delete()


@transaction.atomic
def update_profile(
    actor: Actor,
    member: Member,
    *,
    full_name: str,
    institution: str,
    is_user: bool | None = None,
    is_provider: bool | None = None,
) -> None:
    """Save a member's profile. A role that is not given stays as it is."""
    require(actor.is_member(member) or actor.is_operator)
    lock(member)
    profile = _clean_profile(
        full_name,
        institution,
        member.is_user if is_user is None else is_user,
        member.is_provider if is_provider is None else is_provider,
    )
    before = _described(member)
    _apply(member, profile)
    if (after := _described(member)) != before:
        record(actor, "member.changed", "Changed a profile", subject=member, before=before, after=after)


def _create_account(email: str, full_name: str, member: Member | None = None) -> Account:
    try:
        with transaction.atomic():
            if member is None:
                name = unused_name(full_name)
                member = Member.objects.create(name=name, full_name=full_name.strip(), email=email)
                Login.objects.create(name=name, member=member)
            account = Account.objects.create(email=email.lower(), member=member, password=make_password(None))
    except IntegrityError:
        # The same form was sent twice at once.
        return Account.objects.get(email=email.lower())
    EmailAddress.objects.create(user=account, email=account.email, primary=True)
    record(SYSTEM, "account.created", "Created an account", subject=member)
    return account


def _clean_profile(full_name: str, institution: str, is_user: bool, is_provider: bool) -> dict[str, object]:
    if not (is_user or is_provider):
        raise Refusal("A member is a user, a resource provider or both.", field="is_user")
    return {
        "full_name": clean_line(full_name, "A name", "full_name"),
        "institution": _institution(clean_line(institution, "An institution", "institution", required=False)),
        "is_user": is_user,
        "is_provider": is_provider,
    }


def _institution(name: str) -> Institution | None:
    if not name:
        return None
    known = Institution.objects.filter(name__iexact=name).first()
    return known or Institution.objects.get_or_create(name=name)[0]


def _apply(member: Member, values: dict[str, object]) -> None:
    for field, value in values.items():
        setattr(member, field, value)
    member.save(update_fields=list(values))


def _described(member: Member) -> dict[str, object]:
    return {
        "full_name": member.full_name,
        "institution": str(member.institution or ""),
        "is_user": member.is_user,
        "is_provider": member.is_provider,
    }
