"""Which member each entry is about. Those who are not known become members."""

import secrets
from collections.abc import Collection, Sequence

from django.db.models import F, Q
from django.db.models.functions import Lower
from django.utils.text import slugify

from committees.rosters.checking import combine
from committees.rosters.formats.entries import MemberEntry
from committees.rosters.ledger import ImportLedger
from committees.rosters.steps import Listed
from vomes.db.bulk import in_values
from vomes.exports.models import Certificate
from vomes.members.lookups import SLUG_LENGTH, ensure_logins
from vomes.members.models import Login, Member
from vomes.members.places import has_place_in


def find_logins(ledger: ImportLedger, entries: Sequence[MemberEntry]) -> dict[str, MemberEntry]:
    """Return each entry under a login of its member, which may not exist yet."""
    known = _Known(ledger, [entry for entry in entries if not entry.login])
    by_login: dict[str, MemberEntry] = {}
    for entry in entries:
        login = entry.login or known.name_of(entry) or new_name(entry)
        by_login[login] = combine(by_login[login], entry) if login in by_login else entry
    return by_login


def create_missing(names: Collection[str]) -> set[str]:
    """Make a member of each name that is no login yet, and return those names."""
    new = set(names) - set(Login.objects.filter(name__in=in_values(names)).values_list("name", flat=True))
    ensure_logins(new)
    return new


def members_behind(by_login: dict[str, MemberEntry]) -> Listed:
    rows = Member.objects.select_for_update(no_key=True, of=["self"]).annotate(login=F("logins__name"))
    members = {member.login: member for member in rows.filter(login__in=in_values(by_login))}
    listed: Listed = {}
    for login, entry in by_login.items():
        member = members[login]
        listed[member] = combine(listed[member], entry) if member in listed else entry
    return listed


def new_name(entry: MemberEntry) -> str:
    """Return a name like `unused_name`'s, with a suffix long enough to need no query."""
    stem = slugify(entry.display_name or entry.login.replace("@", "-"))[:SLUG_LENGTH].strip("-_") or "member"
    return f"{stem}-{secrets.token_hex(6)}"


class _Known:
    """The members whom entries without a login may be about: by a certificate, or else by an email."""

    def __init__(self, ledger: ImportLedger, entries: Sequence[MemberEntry]) -> None:
        vo, subjects = ledger.vo, [each.subject.key for entry in entries for each in entry.certificates]
        named = Certificate.objects.visible_in(vo).filter(subject_key__in=in_values(subjects))
        certificates = named.select_related("member")
        self._ours = set(vo.memberships.values_list("member", flat=True)) if entries else set()
        # The last of each subject stands: this VO's own member, if it has one.
        held = sorted(certificates.confirmed(vo), key=lambda each: each.member_id in self._ours)
        self._held = {each.subject_key: each for each in held}
        self._withdrawn = {
            each.subject_key: each.member.name
            for each in certificates.rejected(vo)
            if each.member_id in self._ours
        }
        # The last of each email stands: the one with an account, or else the oldest.
        findable = Q(listed_by=None) | Q(listed_by=vo) if ledger.actor.is_operator else has_place_in(vo)
        people = Member.objects.filter(findable).annotate(address=Lower("email"))
        people = people.order_by(F("account__id").asc(nulls_first=True), "-pk")
        emails = [entry.email.lower() for entry in entries if entry.email]
        self._by_email = dict(people.filter(address__in=in_values(emails)).values_list("address", "name"))

    def name_of(self, entry: MemberEntry) -> str | None:
        subjects = [each.subject.key for each in entry.certificates]
        for subject in subjects:
            if subject in self._held and self._is_same_person(self._held[subject], entry):
                return self._held[subject].member.name
        if entry.email:
            return self._by_email.get(entry.email.lower())
        # Otherwise importing again would bring a rejected certificate back under a new member.
        return next((self._withdrawn[subject] for subject in subjects if subject in self._withdrawn), None)

    def _is_same_person(self, certificate: Certificate, entry: MemberEntry) -> bool:
        holder = certificate.member
        return holder.pk in self._ours or not entry.email or holder.email.lower() in ("", entry.email.lower())
