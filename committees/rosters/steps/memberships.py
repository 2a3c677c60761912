"""A list admits newcomers, and carries suspensions and end dates. It never undoes a decision made here."""

from datetime import datetime

from django.utils import timezone

from committees.rosters.formats.entries import ListedStatus, MemberEntry
from committees.rosters.ledger import ImportLedger, save_all, values_of
from committees.rosters.steps import Listed
from vomes.db.bulk import in_values
from vomes.errors import Refusal
from vomes.members.models import Member
from vomes.organizations.memberships import end_of_period, suspend
from vomes.organizations.models import VO, Membership
from vomes.organizations.signals import members_admitted
from vomes.organizations.terms import set_responsible
from vomes.organizations.usage import first_signature_deadlines
from vomes.organizations.vos import find_in_vo

Status = Membership.Status

# A later list recognises its own precaution by this text.
WITHHELD_REASON = "The VOMS Admin export did not say whether this member was suspended."
WITHHELD = (
    "the export does not say whether the member is suspended, so they were imported as suspended. "
    "An export made with the permission to see suspensions lifts that."
)
ENDED = "the member has left or was removed, and was not brought back. Invite them instead."
STAYS_SUSPENDED = "the member is suspended here, and stays so."
STAYS_RESTORED = "this suspension has been lifted here, and stays so."
UNSIGNED = "the member reaches no site until they have signed the usage policy."
WATCHED = ("status", "status_reason", "expires_at", "ends_at")
RENEWABLE = "members can renew past `expires`. For a fixed end, head the column `end date`."


def admit_listed(ledger: ImportLedger, listed: Listed) -> None:
    rows = ledger.vo.memberships.select_for_update()
    existing = {
        membership.member_id: membership
        for membership in rows.filter(member__in=in_values(member.pk for member in listed))
    }
    _add(ledger, {member: entry for member, entry in listed.items() if member.pk not in existing})
    changed = [
        existing[member.pk]
        for member, entry in listed.items()
        if member.pk in existing and _update(ledger, member, existing[member.pk], entry)
    ]
    save_all(changed, WATCHED)
    for entry in listed.values() if ledger.vo.membership_days else ():
        if entry.login and entry.expires_at and not entry.ends_at:
            ledger.note(entry.place, RENEWABLE)
    ledger.counts.update(already_in=len(existing), updated=len(changed))


def _add(ledger: ImportLedger, newcomers: Listed) -> None:
    vo, now = ledger.vo, timezone.now()
    deadlines = first_signature_deadlines(vo, list(newcomers))
    memberships = []
    for member, entry in newcomers.items():
        reason, usual_expiry = _suspension(entry), end_of_period(vo, member)
        memberships.append(
            Membership(
                vo_id=vo.pk,
                member_id=member.pk,
                status=Status.SUSPENDED if reason else Status.ACTIVE,
                status_reason=reason,
                joined_at=entry.joined_at or now,
                expires_at=min(filter(None, [entry.expires_at or usual_expiry, entry.ends_at]), default=None),
                ends_at=entry.ends_at,
                signature_due_at=deadlines[member.pk],
            )
        )
        if entry.standing is ListedStatus.WITHHELD:
            ledger.note(entry.place, WITHHELD)
    Membership.objects.bulk_create(memberships)
    members_admitted.send(VO, vo=vo, members=list(newcomers))
    for (member, entry), membership in zip(newcomers.items(), memberships, strict=True):
        ledger.made(member, membership, *WATCHED)
        ledger.counts.update(["admitted", membership.standing])
        if membership.standing == "unsigned" and not entry.responsible:
            ledger.note(entry.place, UNSIGNED)


def _update(ledger: ImportLedger, member: Member, membership: Membership, entry: MemberEntry) -> bool:
    if not membership.is_current:
        ledger.note(entry.place, ENDED)
        return False
    values = _new_dates(ledger, member, membership, entry)
    is_newly_suspended = membership.status == Status.ACTIVE and entry.standing is ListedStatus.SUSPENDED
    if is_newly_suspended and ledger.has_set_before(membership, "status_reason", _suspension(entry)):
        ledger.note(entry.place, STAYS_RESTORED)
        is_newly_suspended = False
    if is_newly_suspended:
        # Someone who had access loses it, so they are told, as with any suspension.
        before = values_of(membership, ["status", "status_reason"])
        suspend(ledger.actor, membership, _suspension(entry))
        ledger.changed(member, membership, before)
    elif (
        membership.status_reason == WITHHELD_REASON and entry.standing and not ledger.actor.is_member(member)
    ):
        reason = _suspension(entry)
        values |= {"status": Status.SUSPENDED if reason else Status.ACTIVE, "status_reason": reason}
    elif membership.status == Status.SUSPENDED and not _suspension(entry):
        ledger.note(entry.place, STAYS_SUSPENDED)
    return ledger.change(member, membership, **values) or is_newly_suspended


def _new_dates(
    ledger: ImportLedger, member: Member, membership: Membership, entry: MemberEntry
) -> dict[str, object]:
    """Return the dates that the list gives, unless a person has changed them since it last did."""

    def newer(field: str) -> datetime | None:
        listed, stored = getattr(entry, field), getattr(membership, field)
        # Our own export gives only the day.
        is_same = listed is None or (stored is not None and stored.date() == listed.date())
        return None if is_same or ledger.has_set_before(membership, field, listed.isoformat()) else listed

    expires_at, ends_at = newer("expires_at"), newer("ends_at")
    if not (expires_at or ends_at):
        return {}
    is_cut_short = membership.expires_at == membership.ends_at
    expires_at = expires_at or (end_of_period(ledger.vo, member) if is_cut_short else membership.expires_at)
    ends_at = ends_at or membership.ends_at
    return {"ends_at": ends_at, "expires_at": min(filter(None, [expires_at, ends_at]))}


def name_responsible(ledger: ImportLedger, listed: Listed) -> None:
    """Make service accounts of the rows that name a responsible member. They are few, so each goes singly."""
    for member, entry in listed.items():
        if not entry.responsible:
            continue
        membership = ledger.vo.memberships.get(member=member)
        before = values_of(membership, ["is_service", "responsible_id", "signature_due_at"])
        try:
            set_responsible(ledger.actor, membership, find_in_vo(ledger.vo, entry.responsible))
        except Refusal as refusal:
            ledger.note(entry.place, f"not made a service account. {refusal}")
        if membership.responsible_id != before["responsible_id"]:
            ledger.changed(member, membership, before)
            ledger.counts["services"] += 1


def _suspension(entry: MemberEntry) -> str:
    """Return the reason, or nothing for an entry that is not to be suspended."""
    if entry.standing is ListedStatus.SUSPENDED:
        return entry.suspension_reason or "Suspended in VOMS Admin."
    return WITHHELD_REASON if entry.standing is ListedStatus.WITHHELD else ""
