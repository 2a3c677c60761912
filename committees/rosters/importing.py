"""Importing a member list: all of it or none."""

from django.db import transaction
from django.utils import timezone

from committees.rosters.checking import check_rows, complaint_about
from committees.rosters.formats.entries import MemberEntry
from committees.rosters.formats.lists import MemberList
from committees.rosters.ledger import ImportLedger
from committees.rosters.models import Roster
from committees.rosters.steps import certificates, groups, matching, memberships, profiles, roles, screening
from vomes.audit.log import record
from vomes.db.locking import lock
from vomes.errors import Refusal
from vomes.exports.subjects import slash
from vomes.members.actors import Actor, require
from vomes.organizations.permissions import administers
from vomes.organizations.vos import require_open

SAMPLE_ROWS = 10
# The counts that are reported, in this order.
COUNTS = {
    "listed": "on the list",
    "admitted": "new to the VO",
    "suspended": "of them suspended",
    "expired": "of them expired",
    "already_in": "already known to it",
    "updated": "of them with a new standing or end date",
    "unknown": "under a login that no job record names",
    "profiles": "given a name, email or institution",
    "linked": "linked to a person who has confirmed the email",
    "asked": "asked to accept",
    "held_back": "held back",
    "certificates": "certificates confirmed",
    "services": "made service accounts",
    "groups": "new groups and roles",
    "grouped": "put in groups",
    "representatives": "put on the committee",
    "weights": "given a new weight",
    "administrators": "made administrator",
    "bad_rows": "bad rows",
}


@transaction.atomic
def import_members(actor: Actor, roster: Roster, listed: MemberList, *, skip_bad_rows: bool = False) -> None:
    """Import a list and fill in `roster`. An unsaved roster is stored only if the list changed something."""
    ledger = _apply(actor, roster, listed, skip_bad_rows)
    roster.status, roster.imported_at, roster.started_by = Roster.Status.DONE, timezone.now(), actor.member
    roster.content, roster.sample = b"", []
    if roster.pk or ledger.has_changes:
        roster.save()
    if ledger.has_changes:
        ledger.keep(roster)
        after = {"file": roster.name, **roster.counts}
        record(actor, "roster.imported", "Imported a member list", vo=roster.vo, after=after)


def preview(actor: Actor, roster: Roster, listed: MemberList, *, skip_bad_rows: bool = True) -> None:
    """Fill in `roster` and store nothing. This is the import itself, rolled back, so the two agree."""
    with transaction.atomic():
        _apply(actor, roster, listed, skip_bad_rows)
        transaction.set_rollback(True)


def described(counts: dict[str, int]) -> list[tuple[int, str]]:
    return [(counts[name], phrase) for name, phrase in COUNTS.items() if name in counts]


def _apply(actor: Actor, roster: Roster, listed: MemberList, skip_bad_rows: bool) -> ImportLedger:
    require(administers(actor, roster.vo))
    entries, bad_rows = check_rows(listed, roster.vo)
    roster.format, roster.bad_rows = listed.format, bad_rows
    if bad_rows and not (skip_bad_rows and entries):
        raise Refusal(complaint_about(bad_rows))
    lock(roster.vo)
    require_open(roster.vo)
    ledger = ImportLedger(actor, roster.vo)
    _run_steps(ledger, entries)
    ledger.counts["bad_rows"] = len(bad_rows)
    roster.counts = {
        name: ledger.counts[name] for name in COUNTS if ledger.counts[name] or name == "admitted"
    }
    roster.notes = [*listed.notes, *ledger.notes]
    roster.sample = [_shown(entry) for entry in entries[:SAMPLE_ROWS]]
    return ledger


def _run_steps(ledger: ImportLedger, entries: list[MemberEntry]) -> None:
    screened = screening.screen(ledger, matching.find_logins(ledger, entries))
    new_logins = matching.create_missing(screened.by_login)
    profiles.confirm_held_logins(ledger, screened.held_elsewhere)
    listed = matching.members_behind(screened.by_login)
    if ledger.actor.is_operator and profiles.link_to_accounts(ledger, listed):
        listed = matching.members_behind(screened.by_login)
    ledger.counts["listed"] = len(listed)
    for member in listed:
        if member.name in new_logins:
            ledger.made(member, member)
            ledger.counts["unknown"] += bool(listed[member].login)
    profiles.fill_profiles(ledger, listed)
    memberships.admit_listed(ledger, listed)
    profiles.trust_listed(ledger, listed)
    screening.ask_people(ledger, listed, screened)
    certificates.add_certificates(ledger, listed)
    memberships.name_responsible(ledger, listed)
    groups.add_to_groups(ledger, listed)
    roles.seat_representatives(ledger, listed)
    roles.add_administrators(ledger, listed)


def _shown(entry: MemberEntry) -> dict[str, object]:
    return {
        "login": entry.login,
        "name": entry.display_name,
        "email": entry.email,
        "roles": sorted(entry.roles),
        "weight": entry.weight,
        "subjects": [slash.write(each.subject) for each in entry.certificates],
        "standing": entry.standing,
        "expires": last.timestamp() if (last := entry.ends_at or entry.expires_at) else None,
        "groups": entry.groups,
    }
