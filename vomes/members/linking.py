"""Giving a login, and with it a job history, to a person; taking it away; and merging two members."""

from django.db import transaction

from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.members.actors import Actor, require
from vomes.members.directory import unused_name
from vomes.members.models import Account, Login, LoginClaim, Member
from vomes.members.relations import absorb
from vomes.members.signals import claims_changed, logins_moved, members_merging
from vomes.members.texts import clean_line


@transaction.atomic
def link_login(actor: Actor, member: Member, name: str) -> None:
    require(actor.is_operator, "Only the operator links logins.")
    name = clean_line(name, "A login", "name")
    if member.logins.filter(name=name).exists():
        raise Conflict(f"{member} already has the login “{name}”.", field="name")
    hand_over(actor, member, name)
    record(actor, "login.linked", "Linked a login", subject=member, after={"login": name})


@transaction.atomic
def unlink_login(actor: Actor, login: Login) -> Member:
    """The login takes its history with it, and becomes a member of its own again."""
    require(actor.is_operator, "Only the operator unlinks logins.")
    lock(login)
    holder = login.member
    if login.name == holder.name:
        raise Refusal(f"“{login}” is this member's own name, and cannot be unlinked.")
    member = Member.objects.create(name=login.name, is_user=holder.is_user, is_provider=holder.is_provider)
    _move(actor, login, member)
    return member


@transaction.atomic
def merge_members(actor: Actor, member: Member, other: Member) -> Member:
    """Make one member of two, and return it."""
    require(actor.is_operator, "Only the operator merges members.")
    survivor, absorbed = order_for_merge(member, other)
    join(actor, survivor, absorbed)
    return survivor


def order_for_merge(member: Member, other: Member) -> tuple[Member, Member]:
    """Who survives and who is absorbed. `member` survives, unless the other is more of a person."""
    if member.pk == other.pk:
        raise Refusal("That is the same member.")
    survivor, absorbed = sorted([member, other], key=_presence, reverse=True)
    if Account.objects.filter(member=absorbed, is_operator=True).exists():
        raise Refusal(f"{absorbed} is an operator. Merge on their page, so that their account stays.")
    return survivor, absorbed


def hand_over(actor: Actor, member: Member, name: str) -> None:
    """Make a login the member's. The caller has checked that the actor may."""
    login, is_new = Login.objects.get_or_create(name=name, defaults={"member": member})
    lock(login)
    if is_new or login.member_id == member.pk:
        _settle_claims(member)
    elif login.member.is_person:
        _move(actor, login, member)
    else:
        join(actor, member, login.member)


def join(actor: Actor, survivor: Member, absorbed: Member) -> None:
    """Move everything to the survivor. The caller has checked that the actor may."""
    for member in sorted([survivor, absorbed], key=lambda each: each.pk):
        try:
            lock(member)
        except Member.DoesNotExist:
            raise Conflict(f"{member} has just been merged with another member.") from None
    members_merging.send(Member, survivor=survivor, absorbed=absorbed)
    for field in ("full_name", "email", "institution", "is_user", "is_provider", "is_vetted"):
        setattr(survivor, field, getattr(survivor, field) or getattr(absorbed, field))
    survivor.save()
    absorbed_id = absorbed.pk
    absorb(survivor, absorbed)
    record(actor, "member.merged", "Merged two members", subject=survivor, after={"merged": absorbed.name})
    logins_moved.send(Member, member_ids=[survivor.pk, absorbed_id])
    _settle_claims(survivor)


def rename(member: Member, stem: str) -> None:
    """Give a member a new name of their own. The old one stays as a login."""
    member.name = unused_name(stem)
    member.save(update_fields=["name"])
    Login.objects.create(name=member.name, member=member)


def _move(actor: Actor, login: Login, member: Member) -> None:
    holder = login.member
    if holder.name == login.name:
        rename(holder, holder.full_name)
    login.member = member
    login.save(update_fields=["member"])
    holder.claims.filter(name=login.name).delete()
    record(actor, "login.unlinked", "Unlinked a login", subject=holder, before={"login": login.name})
    logins_moved.send(Member, member_ids=[holder.pk, member.pk])
    _settle_claims(member)


def _settle_claims(member: Member) -> None:
    """A claim to a login that the member now holds waits for nobody."""
    met = member.claims.filter(name__in=member.logins.values("name"))
    confirmed = LoginClaim.Status.CONFIRMED
    if met.exclude(status=confirmed).update(status=confirmed, status_reason=""):
        claims_changed.send(Member, member=member)


def _presence(member: Member) -> tuple[bool, bool, bool]:
    accounts = Account.objects.filter(member=member)
    return accounts.filter(emailaddress__verified=True).exists(), accounts.exists(), member.is_person
