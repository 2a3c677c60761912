"""Which member each entry is about. Those who are not known become members."""

import secrets
from collections.abc import Sequence

from django.db.models import F
from django.db.models.functions import Lower
from django.utils.text import slugify

from committees.rosters.checking import combine
from committees.rosters.formats.entries import Entry
from committees.rosters.ledger import Ledger
from committees.rosters.steps import Listed
from vomes.db.bulk import in_values
from vomes.exports.models import Certificate
from vomes.members.directory import SLUG_LENGTH, ensure_logins
from vomes.members.models import Login, Member
from vomes.organizations.models import VO


def find_logins(ledger: Ledger, entries: Sequence[Entry]) -> tuple[dict[str, Entry], set[str]]:
    """Each entry under a login of its member, and the logins that had to be made."""
    known = _Known(ledger.vo, [entry for entry in entries if not entry.login])
    by_login: dict[str, Entry] = {}
    for entry in entries:
        login = entry.login or known.name_of(entry) or _new_name(entry)
        by_login[login] = combine(by_login[login], entry) if login in by_login else entry
    new = by_login.keys() - Login.objects.filter(name__in=in_values(by_login)).values_list("name", flat=True)
    ensure_logins(new)
    return by_login, new


def members_behind(by_login: dict[str, Entry]) -> Listed:
    rows = Member.objects.select_for_update(no_key=True, of=["self"]).annotate(login=F("logins__name"))
    members = {member.login: member for member in rows.filter(login__in=in_values(by_login))}
    listed: Listed = {}
    for login, entry in by_login.items():
        member = members[login]
        listed[member] = combine(listed[member], entry) if member in listed else entry
    return listed


def _new_name(entry: Entry) -> str:
    """As `unused_name`, with a suffix long enough to need no query."""
    stem = slugify(entry.display_name)[:SLUG_LENGTH].strip("-_") or "member"
    return f"{stem}-{secrets.token_hex(6)}"


class _Known:
    """The members whom entries without a login may be about: by a certificate, or else by an email."""

    def __init__(self, vo: VO, entries: Sequence[Entry]) -> None:
        subjects = [each.subject.key for entry in entries for each in entry.certificates]
        certificates = Certificate.objects.select_related("member").filter(
            subject_key__in=in_values(subjects)
        )
        self._ours = set(vo.memberships.values_list("member", flat=True)) if entries else set()
        self._held = {each.subject_key: each for each in certificates if each.status == each.Status.CONFIRMED}
        self._withdrawn = {
            each.subject_key: each.member.name
            for each in certificates
            if each.status == each.Status.REJECTED and each.member_id in self._ours
        }
        # The last of each email stands: the one with an account, or else the oldest.
        people = Member.objects.annotate(address=Lower("email"))
        people = people.order_by(F("account__id").asc(nulls_first=True), "-pk")
        emails = [entry.email.lower() for entry in entries if entry.email]
        self._by_email = dict(people.filter(address__in=in_values(emails)).values_list("address", "name"))

    def name_of(self, entry: Entry) -> str | None:
        subjects = [each.subject.key for each in entry.certificates]
        for subject in subjects:
            if subject in self._held and self._is_same_person(self._held[subject], entry):
                return self._held[subject].member.name
        if entry.email:
            return self._by_email.get(entry.email.lower())
        # Otherwise importing again would bring a rejected certificate back under a new member.
        return next((self._withdrawn[subject] for subject in subjects if subject in self._withdrawn), None)

    def _is_same_person(self, certificate: Certificate, entry: Entry) -> bool:
        """Holding a subject on another VO's word alone must not be a way into this one."""
        holder = certificate.member
        if holder.pk in self._ours or holder.email.lower() in ("", entry.email.lower()):
            return True
        return not entry.email and certificate.only_vo_id is None
