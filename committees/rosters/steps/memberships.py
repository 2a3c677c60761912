"""A list admits newcomers, and carries suspensions and end dates. It never undoes a decision made here."""

from datetime import timedelta

from django.utils import timezone

from committees.rosters.formats.entries import Entry, ListedStatus
from committees.rosters.ledger import Ledger, save_all, values_of
from committees.rosters.steps import Listed
from vomes.db.bulk import in_values
from vomes.members.models import Member
from vomes.organizations.memberships import suspend
from vomes.organizations.models import VO, Membership
from vomes.organizations.signals import members_admitted
from vomes.organizations.usage import first_signature_deadlines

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
WATCHED = ("status", "status_reason", "expires_at")


def admit_listed(ledger: Ledger, listed: Listed) -> None:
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
    ledger.counts.update(already_in=len(existing), updated=len(changed))


def _add(ledger: Ledger, newcomers: Listed) -> None:
    vo, now = ledger.vo, timezone.now()
    deadlines = first_signature_deadlines(vo, list(newcomers))
    end_of_period = now + timedelta(days=vo.membership_days) if vo.membership_days else None
    memberships = []
    for member, entry in newcomers.items():
        reason = _suspension(entry)
        memberships.append(
            Membership(
                vo_id=vo.pk,
                member_id=member.pk,
                status=Status.SUSPENDED if reason else Status.ACTIVE,
                status_reason=reason,
                joined_at=entry.joined_at or now,
                expires_at=entry.expires_at or end_of_period,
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
        if membership.standing == "unsigned":
            ledger.note(entry.place, UNSIGNED)


def _update(ledger: Ledger, member: Member, membership: Membership, entry: Entry) -> bool:
    if not membership.is_current:
        ledger.note(entry.place, ENDED)
        return False
    values: dict[str, object] = {}
    if entry.expires_at and not ledger.has_set_before(membership, "expires_at", entry.expires_at.isoformat()):
        values["expires_at"] = entry.expires_at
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


def _suspension(entry: Entry) -> str:
    """The reason, or nothing for an entry that is not to be suspended."""
    if entry.standing is ListedStatus.SUSPENDED:
        return entry.suspension_reason or "Suspended in VOMS Admin."
    return WITHHELD_REASON if entry.standing is ListedStatus.WITHHELD else ""
