"""Names and emails. Whoever confirms a listed email inherits the login, so an email is given with care."""

import re
from collections import Counter
from collections.abc import Iterable

from django.db.models import Q

from committees.models import Seat
from committees.rosters.ledger import Ledger, save_all
from committees.rosters.steps import Listed
from vomes.db.bulk import in_values
from vomes.members.linking import join
from vomes.members.models import Account, Institution, Member
from vomes.organizations.models import Administrator, Membership

KEPT = "the member already has another email, which was kept."
OWN = "this is your own email, so the login was not made yours. Claim it, for someone else to confirm."
GUARDED = (
    "the member is a provider or has a place in another VO, so only the operator can give them an email."
)
SHARED = "the email is on several rows. They become one person when it is confirmed."


def link_to_accounts(ledger: Ledger, listed: Listed) -> None:
    """A login that comes with an email that has already been confirmed goes to that person at once."""
    unnamed = {
        member: entry.email.lower() for member, entry in listed.items() if entry.email and not member.email
    }
    confirmed = Account.objects.filter(emailaddress__verified=True).select_related("member")
    people = {
        account.email: account.member for account in confirmed.filter(email__in=in_values(unnamed.values()))
    }
    guarded = _guarded(ledger)
    for member, email in unnamed.items():
        if email in people and not _obstacle(ledger, member, email, guarded):
            join(ledger.actor, people[email], member)
            ledger.counts["linked"] += 1


def fill_profiles(ledger: Ledger, listed: Listed) -> None:
    """Fills in what is empty. People with an account speak for themselves."""
    with_account = set(
        Account.objects.filter(member__in=in_values(member.pk for member in listed)).values_list(
            "member", flat=True
        )
    )
    institutions = _institutions(entry.institution for entry in listed.values())
    uses = Counter(entry.email.lower() for entry in listed.values())
    guarded, changed = _guarded(ledger), []
    for member, entry in listed.items():
        email = entry.email
        if email and (obstacle := _obstacle(ledger, member, email.lower(), guarded)):
            ledger.note(entry.place, obstacle)
            email = ""
        elif email and uses[email.lower()] > 1:
            ledger.note(entry.place, SHARED)
        if member.pk in with_account or member.pk in guarded:
            continue
        values = {
            "email": member.email or email,
            "full_name": member.full_name or entry.display_name,
            "institution_id": member.institution_id or institutions.get(entry.institution.casefold()),
        }
        if ledger.change(member, member, **values):
            changed.append(member)
    save_all(changed, ["email", "full_name", "institution"])
    ledger.counts["profiles"] = len(changed)


def _obstacle(ledger: Ledger, member: Member, email: str, guarded: set[int]) -> str:
    if member.email:
        return "" if member.email.lower() == email else KEPT
    actor = ledger.actor
    if not actor.is_operator and actor.member and _mailbox(actor.member.email) == _mailbox(email):
        return OWN
    return GUARDED if member.pk in guarded else ""


def _mailbox(email: str) -> str:
    return re.sub(r"\+[^@]*@", "@", email.lower())


def _guarded(ledger: Ledger) -> set[int]:
    """The members whom the actor may not give away, as more than a job history would go with them."""
    if ledger.actor.is_operator:
        return set()
    vo = ledger.vo
    reasons = (
        Q(is_provider=True)
        | Q(is_vetted=True)
        | Q(pk__in=Membership.objects.current().exclude(vo=vo).values("member"))
        | Q(pk__in=Administrator.objects.exclude(vo=vo).values("member"))
        | Q(pk__in=Seat.objects.exclude(sitting__policy__vo=vo).values("member"))
    )
    return set(Member.objects.filter(reasons).values_list("pk", flat=True))


def _institutions(names: Iterable[str]) -> dict[str, int]:
    """Ids by name, whatever its case."""

    def stored() -> dict[str, int]:
        return {name.casefold(): pk for name, pk in Institution.objects.values_list("name", "pk")}

    wanted = {name.casefold(): name for name in reversed(list(names)) if name}
    new = [Institution(name=wanted[key]) for key in wanted.keys() - stored().keys()]
    Institution.objects.bulk_create(new, ignore_conflicts=True)
    return stored()
