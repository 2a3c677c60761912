"""Names and emails. Whoever confirms a listed email is offered the login, so an email is given with care."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

from django.db.models import Q

from committees.rosters.ledger import ImportLedger, save_all
from committees.rosters.steps import Listed
from vomes.db.bulk import in_values
from vomes.members.linking import join
from vomes.members.lookups import is_generated_name
from vomes.members.models import Account, Institution, Login, Member
from vomes.members.places import has_place_outside
from vomes.members.signals import claims_changed, logins_moved

OWN = "this is your own email, so the login was not made yours. Claim it, for someone else to confirm."
GUARDED = (
    "the member is a provider or has a place in another VO, so only the operator can give them an email."
)
STANDS_IN = "the member stands in for a person who has been asked, and takes no other email."
DECLINED = "the owner of this email has declined this listing."
SHARED = "the email is on several rows. They become one person when it is confirmed."


def link_to_accounts(ledger: ImportLedger, listed: Listed) -> bool:
    """Give the operator's logins at once to those who have confirmed their email. Return whether any was."""
    unclaimed = {
        member: entry.email.lower()
        for member, entry in listed.items()
        if entry.email and (not member.email or member.listed_by_id)
    }
    confirmed = Account.objects.filter(emailaddress__verified=True, email__in=in_values(unclaimed.values()))
    people = {account.email: account.member for account in confirmed.select_related("member")}
    for member, email in unclaimed.items():
        if email in people:
            logins = list(member.logins.filter(basis=""))
            join(ledger.actor, people[email], member)
            _vouch_for(ledger, list(people[email].logins.filter(pk__in=[each.pk for each in logins])))
            ledger.counts["linked"] += 1
    return ledger.counts["linked"] > 0


def confirm_held_logins(ledger: ImportLedger, logins: Sequence[Login]) -> None:
    """Confirm logins that someone already holds on another VO's word."""
    _vouch_for(ledger, logins)
    if logins and ledger.actor.is_operator:
        logins_moved.send(Member, member_ids={each.member_id for each in logins})
    for holder in Member.objects.filter(pk__in=in_values(each.member_id for each in logins)).exclude(
        account=None
    ):
        claims_changed.send(Member, member=holder)


def fill_profiles(ledger: ImportLedger, listed: Listed) -> None:
    """Fill in empty names, emails and institutions, except for people with an account."""
    members = Member.objects.filter(pk__in=in_values(member.pk for member in listed))
    with_account = set(members.exclude(account=None).values_list("pk", flat=True))
    guarded: set[int] = set()
    if not ledger.actor.is_operator:
        # More than a job history would go with these.
        reasons = Q(is_provider=True) | Q(is_vetted=True) | has_place_outside(ledger.vo)
        guarded = set(members.filter(reasons).values_list("pk", flat=True))
    declined = ledger.vo.link_requests.filter(is_declined=True)
    standing_in = set(ledger.vo.link_requests.filter(is_declined=False).values_list("listed", flat=True))
    declined_by = {pk: email.lower() for pk, email in declined.values_list("listed", "person__email")}
    institutions = _institutions(entry.institution for entry in listed.values())
    uses = Counter(entry.email.lower() for entry in listed.values())
    changed, emailed = [], []
    for member, entry in listed.items():
        email = "" if member.email else entry.email
        if email and member.pk in standing_in:
            ledger.note(entry.place, STANDS_IN)
            email = ""
        elif email and (
            obstacle := _obstacle(ledger, email, member.pk in guarded, declined_by.get(member.pk))
        ):
            ledger.note(entry.place, obstacle)
            email = ""
        elif entry.email and uses[entry.email.lower()] > 1:
            ledger.note(entry.place, SHARED)
        if member.pk in with_account or member.pk in guarded:
            continue
        values: dict[str, object] = {
            "email": member.email or email,
            "full_name": member.full_name or entry.display_name,
            "institution_id": member.institution_id or institutions.get(entry.institution.casefold()),
        }
        if ledger.actor.is_operator and entry.email:
            values["listed_by_id"] = None
        elif email:
            values["listed_by_id"] = ledger.vo.pk
        if ledger.change(member, member, **values):
            changed.append(member)
        if email:
            emailed.append(member.pk)
    save_all(changed, ["email", "full_name", "institution", "listed_by"])
    declined.filter(listed__in=in_values(emailed)).delete()
    Login.confirmed_in.through.objects.filter(login__member__in=in_values(emailed)).delete()
    _vouch_for(ledger, list(Login.objects.filter(member__in=in_values(emailed)).select_related("member")))
    ledger.counts["profiles"] = len(changed)


def trust_listed(ledger: ImportLedger, listed: Listed) -> None:
    """Make trusted witnesses of the active members on the operator's list, unless that was since undone."""
    if not ledger.actor.is_operator:
        return
    active = set(ledger.vo.memberships.filter(status="active").values_list("member", flat=True))
    new = [
        member
        for member in listed
        if member.pk in active
        and not (member.is_trusted or ledger.has_set_before(member, "is_trusted", True))
        and ledger.change(member, member, is_trusted=True)
    ]
    Member.objects.filter(pk__in=in_values(member.pk for member in new)).update(is_trusted=True)


def _vouch_for(ledger: ImportLedger, logins: Sequence[Login]) -> None:
    """Record that the logins are held on the word of whoever imports the list."""
    logins = [login for login in logins if not is_generated_name(login.name)]
    basis = Login.Basis.OPERATOR if ledger.actor.is_operator else Login.Basis.VO
    changed = [login.pk for login in logins if ledger.change(login.member, login, basis=basis.value)]
    Login.objects.filter(pk__in=in_values(changed)).update(basis=basis)
    if basis == Login.Basis.VO:
        through = Login.confirmed_in.through
        rows = through.objects.bulk_create(through(login_id=each.pk, vo_id=ledger.vo.pk) for each in logins)
        for login, row in zip(logins, rows, strict=True):
            ledger.made(login.member, row)


def _obstacle(ledger: ImportLedger, email: str, is_guarded: bool, declined_by: str | None) -> str:
    actor = ledger.actor
    if actor.is_operator:
        return ""
    if actor.member and _mailbox(actor.member.email) == _mailbox(email):
        return OWN
    if declined_by == email.lower():
        return DECLINED
    return GUARDED if is_guarded else ""


def _mailbox(email: str) -> str:
    return re.sub(r"\+[^@]*@", "@", email.lower())


def _institutions(names: Iterable[str]) -> dict[str, int]:
    """Create the missing institutions, and return all ids by case-folded name."""

    def stored() -> dict[str, int]:
        return {name.casefold(): pk for name, pk in Institution.objects.values_list("name", "pk")}

    wanted = {name.casefold(): name for name in reversed(list(names)) if name}
    new = [Institution(name=wanted[key]) for key in wanted.keys() - stored().keys()]
    Institution.objects.bulk_create(new, ignore_conflicts=True)
    return stored()
