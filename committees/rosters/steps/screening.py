"""Rows about people whom the list cannot simply take: they are held back, or the person is asked first."""

from dataclasses import dataclass, field, replace

from django.db.models import Exists, OuterRef

from committees.rosters.formats.entries import MemberEntry
from committees.rosters.ledger import ImportLedger
from committees.rosters.steps import Listed
from committees.rosters.steps.matching import new_name
from vomes.db.bulk import in_values
from vomes.members.listings import send_requests
from vomes.members.models import Account, LinkRequest, Login, Member
from vomes.members.places import has_place_in, has_place_outside

CONFLICT = (
    "the member has another email, so the row grants nothing. If the login is this person's, they can prove "
    "it or claim it, or the operator can link it."
)
FOREIGN = (
    "someone holds this login on another VO's word alone, so the row grants nothing. Give its owner's email."
)
ASKED = "the person has been asked by mail. Until they accept, a stand-in holds their place."
NOBODY_TO_ASK = (
    "the member is in another VO and has no email. Until they accept, a stand-in holds their place."
)


@dataclass
class Screened:
    by_login: dict[str, MemberEntry] = field(default_factory=dict)
    # For each stand-in, by name: the person to ask, and the login that the list gave.
    stand_ins: dict[str, tuple[Member, str]] = field(default_factory=dict)
    # Held on another VO's word, by the very email that this list gives.
    held_elsewhere: list[Login] = field(default_factory=list)


def screen(ledger: ImportLedger, by_login: dict[str, MemberEntry]) -> Screened:
    vo, screened = ledger.vo, Screened()
    holder = Member.objects.filter(pk=OuterRef("member"))
    known = Login.objects.filter(name__in=in_values(by_login)).select_related("member")
    places = {
        "is_ours": Exists(holder.filter(has_place_in(vo))),
        "is_theirs": Exists(holder.filter(has_place_outside(vo))),
    }
    logins = {login.name: login for login in known.annotate(**places)}
    foreign = set(known.unconfirmed_in(vo).values_list("name", flat=True))
    requests = vo.link_requests.values_list("person", "listed_as", "listed__name")
    standing_in = {(person, listed_as): name for person, listed_as, name in requests}
    for name, entry in by_login.items():
        if (login := logins.get(name)) is None:
            screened.by_login[name] = entry
            continue
        member, is_foreign = login.member, entry.login in foreign and login.member.is_person
        if cause := _objection(member, entry, is_foreign):
            ledger.note(entry.place, cause)
            ledger.counts["held_back"] += 1
            if vo.memberships.filter(member=member).exists():
                screened.by_login[name] = replace(entry, email="", roles=frozenset(), certificates=())
            continue
        if is_foreign or (ledger.actor.is_operator and entry.email and login.basis == Login.Basis.VO):
            screened.held_elsewhere.append(login)
        is_ours, is_theirs = (getattr(login, place) for place in places)
        if not (ledger.actor.is_operator or is_ours) and _is_private(member, entry, is_theirs):
            name = standing_in.get((member.pk, entry.login)) or new_name(entry)
            screened.stand_ins[name] = member, entry.login
            entry = replace(entry, login="", email="", full_name=entry.display_name or entry.login)
        screened.by_login[name] = entry
    return screened


def ask_people(ledger: ImportLedger, listed: Listed, screened: Screened) -> None:
    """Ask those who have a stand-in, and those with an account whose email the list gave to a login."""
    emails = {member.email.lower() for member in listed if member.listed_by_id == ledger.vo.pk}
    accounts = Account.objects.filter(email__in=in_values(emails), emailaddress__verified=True)
    owners = {account.email: account.member for account in accounts.select_related("member")}
    asked = set(ledger.vo.link_requests.values_list("listed", flat=True))
    requests = []
    for member, entry in listed.items():
        owner = owners.get(member.email.lower()) if member.listed_by_id == ledger.vo.pk else None
        person, login = screened.stand_ins.get(member.name, (owner, entry.login))
        if person and member.pk not in asked:
            requests.append(LinkRequest(vo=ledger.vo, listed=member, person=person, listed_as=login))
            ledger.note(entry.place, ASKED if person.email else NOBODY_TO_ASK)
    send_requests(ledger.actor, ledger.vo, requests)
    for request in requests:
        ledger.made(request.listed, request)
    ledger.counts["asked"] = len(requests)


def _objection(member: Member, entry: MemberEntry, is_foreign: bool) -> str:
    if entry.email and member.email and entry.email.lower() != member.email.lower():
        return CONFLICT
    return FOREIGN if is_foreign and not entry.email else ""


def _is_private(member: Member, entry: MemberEntry, is_in_another_vo: bool) -> bool:
    """Return whether the VO would learn more of this member than the list and the job records say."""
    if member.is_person:
        return True
    says_more = member.full_name not in ("", entry.display_name) or (
        member.institution_id and not entry.institution
    )
    return bool(is_in_another_vo and says_more and not member.is_provider)
