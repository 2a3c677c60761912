"""Giving a login, and with it a job history, to a person; taking it away; and merging two members."""

from django.db import transaction

from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.members.actors import Actor, require
from vomes.members.lookups import is_generated_name, unused_name
from vomes.members.models import Account, LinkRequest, Login, LoginClaim, Member
from vomes.members.relations import absorb
from vomes.members.signals import claims_changed, logins_moved, members_merging
from vomes.members.texts import clean_line
from vomes.organizations.models import VO


@transaction.atomic
def link_login(actor: Actor, member: Member, name: str) -> None:
    require(actor.is_operator, "Only the operator links logins.")
    name = clean_line(name, "A login", "name")
    if member.logins.filter(name=name).exists():
        raise Conflict(f"{member} already has the login “{name}”.", field="name")
    give_login(actor, member, name, Login.Basis.OPERATOR)
    record(actor, "login.linked", "Linked a login", subject=member, after={"login": name})


@transaction.atomic
def unlink_login(actor: Actor, login: Login) -> Member:
    """Make a login a member of its own again, with its history, and return that member."""
    require(actor.is_operator, "Only the operator unlinks logins.")
    lock(login)
    if login.name == login.member.name:
        raise Refusal(f"“{login}” is this member's own name, and cannot be unlinked.")
    return detach(actor, login)


@transaction.atomic
def disown_login(actor: Actor, login: Login) -> None:
    """Give up a login that the actor holds on a VO's word alone."""
    lock(login)
    require(actor.is_member(login.member) and actor.only_vo_id is None)
    if login.basis != Login.Basis.VO:
        raise Refusal(f"Only the operator can unlink “{login}”.")
    # Otherwise a member could hide a poor record from the reviews of the VO that knows it to be theirs.
    if membership := login.member.memberships.current().filter(vo__in=login.confirmed_in.all()).first():
        raise Refusal(f"{membership.vo} knows you by “{login}”. Leave it first, or ask the operator.")
    detach(actor, login)


@transaction.atomic
def merge_members(actor: Actor, member: Member, other: Member) -> Member:
    """Make one member of two, and return it."""
    require(actor.is_operator, "Only the operator merges members.")
    survivor, absorbed = order_for_merge(member, other)
    join(actor, survivor, absorbed)
    return survivor


def order_for_merge(member: Member, other: Member) -> tuple[Member, Member]:
    """Return the survivor and the absorbed. `member` survives unless only the other has an account."""
    if member.pk == other.pk:
        raise Refusal("That is the same member.")
    survivor, absorbed = sorted([member, other], key=_merge_rank, reverse=True)
    if Account.objects.filter(member=absorbed, is_operator=True).exists():
        raise Refusal(f"{absorbed} is an operator. Merge on their page, so that their account stays.")
    return survivor, absorbed


def give_login(actor: Actor, member: Member, name: str, basis: Login.Basis, vo: VO | None = None) -> None:
    """Make a login the member's. The basis VO needs `vo`. The caller has checked that the actor may."""
    login, _ = Login.objects.get_or_create(name=name, defaults={"member": member})
    lock(login)
    holder = login.member
    if holder == member:
        if login.basis == Login.Basis.VO and basis != Login.Basis.VO:
            logins_moved.send(Member, member_ids=[member.pk])
        _set_basis([login], basis, vo)
        settle_claims(member)
    elif holder.is_person:
        login.confirmed_in.clear()
        _set_basis([login], basis, vo)
        _move(actor, login, member)
    else:
        # The holder's other logins come along, and a VO's word must not make them count everywhere.
        others = [each for each in holder.logins.exclude(pk=login.pk) if not is_generated_name(each.name)]
        Login.confirmed_in.through.objects.filter(login__member=holder).delete()
        _set_basis([login, *others] if vo else [login], basis, vo)
        join(actor, member, holder)


def detach(actor: Actor, login: Login) -> Member:
    """Take a login from its holder, and return the new member that holds only it."""
    holder = login.member
    if holder.name == login.name:
        rename(holder, holder.full_name)
    member = Member.objects.create(name=login.name, is_user=holder.is_user, is_provider=holder.is_provider)
    login.basis = ""
    login.save(update_fields=["basis"])
    login.confirmed_in.clear()
    _move(actor, login, member)
    return member


def join(actor: Actor, survivor: Member, absorbed: Member) -> None:
    """Move everything to the survivor. The caller has checked that the actor may."""
    for member in sorted([survivor, absorbed], key=lambda each: each.pk):
        try:
            lock(member)
        except Member.DoesNotExist:
            raise Conflict(f"{member} has just been merged with another member.") from None
    members_merging.send(Member, survivor=survivor, absorbed=absorbed)
    LinkRequest.objects.filter(listed__in=[survivor, absorbed], person__in=[survivor, absorbed]).delete()
    # A request is about the stand-in as it was listed, and must not come to name a whole person.
    LinkRequest.objects.filter(listed=absorbed).delete()
    if not survivor.email:
        survivor.listed_by = absorbed.listed_by
    for field in ("full_name", "email", "institution", "is_user", "is_provider", "is_vetted", "is_trusted"):
        setattr(survivor, field, getattr(survivor, field) or getattr(absorbed, field))
    survivor.save()
    absorbed_id = absorbed.pk
    absorb(survivor, absorbed)
    record(actor, "member.merged", "Merged two members", subject=survivor, after={"merged": absorbed.name})
    logins_moved.send(Member, member_ids=[survivor.pk, absorbed_id])
    settle_claims(survivor)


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
    settle_claims(member)


def _set_basis(logins: list[Login], basis: Login.Basis, vo: VO | None) -> None:
    for login in logins:
        login.basis = basis
        login.save(update_fields=["basis"])
        if vo:
            login.confirmed_in.add(vo)
        else:
            login.confirmed_in.clear()


def settle_claims(member: Member) -> None:
    """Confirm the member's claims to logins that they now hold.

    Each login held on a VO's word gets a claim, by which other VOs can confirm or reject it in turn.
    """
    confirmed, logins = LoginClaim.Status.CONFIRMED, member.logins.all()
    on_vo_word = logins.filter(basis=Login.Basis.VO).values_list("name", flat=True)
    LoginClaim.objects.bulk_create(
        [LoginClaim(member=member, name=name, status=confirmed) for name in on_vo_word], ignore_conflicts=True
    )
    met = member.claims.filter(name__in=logins.values("name"))
    LoginClaim.rejected_in.through.objects.filter(loginclaim__in=met.exclude(name__in=on_vo_word)).delete()
    if met.update(status=confirmed, status_reason=""):
        claims_changed.send(Member, member=member)


def _merge_rank(member: Member) -> tuple[bool, bool, bool]:
    accounts = Account.objects.filter(member=member)
    return accounts.filter(emailaddress__verified=True).exists(), accounts.exists(), member.is_person
