"""Seats and administrators. They are few, so each goes through the function that the pages use."""

from committees.policy.representatives import appoint, set_weight
from committees.rosters.formats.entries import Role
from committees.rosters.ledger import ImportLedger
from committees.rosters.steps import Listed
from vomes.errors import Refusal
from vomes.organizations.vos import add_administrator

# Each is sent a mail, and so many can only be a column that was filled down by mistake.
MOST_NEW_ADMINISTRATORS = 100
NOT_SEATED = "the member is not in good standing, so was not put on the committee."


def seat_representatives(ledger: ImportLedger, listed: Listed) -> None:
    vo = ledger.vo
    seats = {seat.member_id: seat for seat in vo.representatives.all()}
    in_good_standing = set(vo.memberships.in_good_standing().values_list("member", flat=True))
    for member, entry in listed.items():
        if Role.REPRESENTATIVE not in entry.roles:
            continue
        if seat := seats.get(member.pk):
            if entry.weight is not None and entry.weight != (before := seat.weight):
                set_weight(ledger.actor, seat, entry.weight)
                ledger.changed(member, seat, {"weight": before})
                ledger.counts["weights"] += 1
        elif member.pk in in_good_standing:
            ledger.made(member, appoint(ledger.actor, vo, member, entry.weight or 1.0), "weight")
            ledger.counts["representatives"] += 1
        else:
            ledger.note(entry.place, NOT_SEATED)


def add_administrators(ledger: ImportLedger, listed: Listed) -> None:
    serving = set(ledger.vo.administrators.values_list("member", flat=True))
    new = [
        member for member, entry in listed.items() if Role.ADMIN in entry.roles and member.pk not in serving
    ]
    if len(new) > MOST_NEW_ADMINISTRATORS:
        raise Refusal(
            f"The list names {len(new):,} new administrators; the limit is {MOST_NEW_ADMINISTRATORS}."
        )
    for member in new:
        ledger.made(member, add_administrator(ledger.actor, ledger.vo, member))
    ledger.counts["administrators"] = len(new)
