"""Proved logins. A proof counts in every VO, and outranks a VO's word."""

from collections import Counter
from collections.abc import Collection

from django.db import transaction
from django.db.models import QuerySet

from vomes.audit.log import record
from vomes.db.bulk import in_values
from vomes.mail.outbox import queue_mail
from vomes.members.actors import SYSTEM, Actor
from vomes.members.linking import give_login
from vomes.members.models import Account, DirectoryEntry, Login, LoginClaim, Member
from vomes.members.signals import claims_changed


@transaction.atomic
def prove_login(actor: Actor, member: Member, name: str, proof: Login.Basis) -> bool:
    """Give the member a login that they have proved, and return whether they now hold it.

    If it has been someone else's on more than a VO's word, its jobs may be theirs: the member gets a claim
    for a person to decide. The caller has checked the proof, and that the member's email is confirmed.
    """
    login = Login.objects.select_for_update(no_key=True).filter(name=name).first()
    is_own = login is not None and login.member_id == member.pk
    if login and is_own and login.basis != Login.Basis.VO:
        return True
    if login and not is_own and not _is_free(login):
        claim_instead(actor, member, name)
        return False
    if login and not is_own and login.member.email.lower() not in ("", member.email.lower()):
        queue_mail(login.member.email, "login_lost", {"login": name})
    give_login(actor, member, name, proof)
    record(actor, "login.proved", "Proved a login", subject=member, after={"login": name, "by": proof.value})
    if not is_own:
        vos = [membership.vo for membership in member.memberships.current().select_related("vo")]
        queue_mail(member.email, "login_proved", {"login": name, "proof": proof.label, "vos": vos})
    return True


def claim_instead(actor: Actor, member: Member, name: str) -> None:
    """Claim a login for the member, unless they have done so, because its proof is in doubt."""
    if LoginClaim.objects.get_or_create(member=member, name=name)[1]:
        record(actor, "claim.made", "Claimed logins", subject=member, after={"logins": name})
        claims_changed.send(Member, member=member)


def apply_directories(emails: Collection[str]) -> int:
    """Prove the directories' logins for the confirmed accounts among these emails. Return how many."""
    accounts = Account.objects.filter(email__in=in_values(emails), emailaddress__verified=True)
    owners = {account.email: account.member for account in accounts.select_related("member")}
    return sum(_use(entry, owners[entry.email]) for entry in _proving(owners))


def members_proved_by(email: str) -> QuerySet[Member]:
    """Return the members, known by a login alone, whom a directory gives to whoever confirms this email."""
    logins = Login.objects.filter(name__in=[entry.login for entry in _proving([email.lower()])])
    free = [login.member_id for login in logins.select_related("member") if _is_free(login)]
    return Member.objects.filter(pk__in=free, email="")


def mailbox_of(member: Member) -> str:
    """Return the member's email or, if they have never signed in, the one that would prove their login."""
    if member.email:
        return member.email
    entries = DirectoryEntry.objects.filter(login__in=member.logins.values("name")).order_by("pk")
    return next((entry.email for entry in entries if members_proved_by(entry.email).contains(member)), "")


def _proving(emails: Collection[str]) -> list[DirectoryEntry]:
    """Return the entries for these emails that have yet to prove a login, and can without a person."""
    entries = list(DirectoryEntry.objects.filter(email__in=in_values(emails)).order_by("pk"))
    logins_at = Counter((entry.site, entry.email) for entry in entries)
    return [
        entry
        for entry in entries
        if logins_at[entry.site, entry.email] == 1 and not (entry.is_used or entry.was_reassigned)
    ]


@transaction.atomic
def _use(entry: DirectoryEntry, member: Member) -> bool:
    is_first_use = DirectoryEntry.objects.filter(pk=entry.pk, is_used=False).update(is_used=True)
    return bool(is_first_use) and prove_login(SYSTEM, member, entry.login, Login.Basis.DIRECTORY)


def _is_free(login: Login) -> bool:
    holder = login.member
    if holder.is_provider or holder.is_vetted:
        return False
    return login.basis == Login.Basis.VO or not (login.basis or holder.is_person)
