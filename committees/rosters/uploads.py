"""A list from the browser: a worker checks it, the administrator reads the preview, a worker imports it."""

from collections.abc import Mapping
from datetime import timedelta
from io import BytesIO

from django.db import transaction
from django.utils import timezone

from committees.rosters.formats.lists import MemberList, read_members
from committees.rosters.importing import import_members, preview
from committees.rosters.models import Roster
from committees.rosters.undo import take_back
from reputation.formats import limits
from reputation.formats.decoding import check_encoding
from reputation.formats.problems import printable
from reputation.formats.source import Readable, open_source
from reputation.formats.values.times import DateOrder
from vomes.db.locking import lock
from vomes.errors import Conflict, Refusal
from vomes.members.actors import Actor, require
from vomes.members.models import Account
from vomes.operations.background import slow_task
from vomes.organizations.models import VO
from vomes.organizations.permissions import administers
from vomes.organizations.vos import require_open

Status = Roster.Status

UPLOAD_MB = 50
NOT_STARTED = (Status.CHECKING, Status.READY, Status.REFUSED)
KEPT_WAITING = timedelta(days=7)


def read_upload(file: Readable) -> bytes:
    content = file.read(UPLOAD_MB * limits.MB + 1)
    if len(content) > UPLOAD_MB * limits.MB:
        raise Refusal(
            f"The file is past the limit of {UPLOAD_MB} MB. Compress it, or split it.", field="file"
        )
    return content


@transaction.atomic
def accept_upload(actor: Actor, vo: VO, file: Readable, name: str) -> Roster:
    require(administers(actor, vo))
    require_open(vo)
    roster = Roster(vo=vo, name=printable(name), content=read_upload(file))
    _start_check(actor, roster, {})
    return roster


@transaction.atomic
def check_again(actor: Actor, roster: Roster, options: Mapping[str, str]) -> None:
    _lock_in_status(actor, roster, Status.READY, Status.REFUSED)
    _start_check(actor, roster, options)


@transaction.atomic
def confirm_upload(actor: Actor, roster: Roster, *, skip_bad_rows: bool) -> None:
    _lock_in_status(actor, roster, Status.READY)
    if roster.bad_rows and not skip_bad_rows:
        raise Refusal("The list has bad rows. Mend them and upload it again, or choose to skip them.")
    _hand_to_worker(actor, roster, Status.IMPORTING)


@transaction.atomic
def discard_upload(actor: Actor, roster: Roster) -> None:
    _lock_in_status(actor, roster, *NOT_STARTED)
    roster.delete()


@transaction.atomic
def undo_import(actor: Actor, roster: Roster) -> None:
    _lock_in_status(actor, roster, Status.DONE)
    _require_undoable(roster)
    _hand_to_worker(actor, roster, Status.UNDOING)


def is_latest(roster: Roster) -> bool:
    """Return whether no later list is in force, which might rely on what this one did."""
    in_force = roster.vo.rosters.filter(status__in=[Status.DONE, Status.UNDOING])
    return not in_force.filter(imported_at__gt=roster.imported_at).exists()


def forget_old_files() -> None:
    long_ago = timezone.now() - KEPT_WAITING
    Roster.objects.filter(status__in=NOT_STARTED, created_at__lt=long_ago).delete()
    Roster.objects.filter(imported_at__lt=long_ago).exclude(bad_rows=[]).update(bad_rows=[])


@slow_task("work_on_roster")
def work_on_roster(*, roster_id: int, account_id: int) -> None:
    """Check, import or undo a list in one transaction, which a killed worker leaves to be done again."""
    roster = Roster.objects.filter(pk=roster_id).first()
    if roster is None or not roster.is_busy:
        return
    step = roster.status
    account = Account.objects.filter(pk=account_id, is_active=True).first()
    # The roles of today count, not those held when the button was pressed.
    actor = Actor.of(account) if account else Actor()
    try:
        # Read before the transaction, which on SQLite holds up every other writer.
        listed = None if step == Status.UNDOING else _read(roster)
        with transaction.atomic():
            lock(roster.vo)
            if Roster.objects.select_for_update().filter(pk=roster_id, status=step).values_list("pk"):
                _run_step(actor, roster, listed)
    except Refusal as refusal:
        Roster.objects.filter(pk=roster_id, status=step).update(
            status=Status.DONE if step == Status.UNDOING else Status.REFUSED,
            refusal=printable(str(refusal)),
            format=roster.format,
            bad_rows=roster.bad_rows,
        )


def _run_step(actor: Actor, roster: Roster, listed: MemberList | None) -> None:
    if listed is None:
        require(administers(actor, roster.vo))
        _require_undoable(roster)
        take_back(actor, roster)
    elif roster.status == Status.IMPORTING:
        import_members(actor, roster, listed, skip_bad_rows=True)
    else:
        preview(actor, roster, listed)
        roster.status = Status.READY
        roster.save()


def _read(roster: Roster) -> MemberList:
    order = roster.options.get("date_order")
    file = BytesIO(roster.content)
    with open_source(file, name=roster.name, encoding=roster.options.get("encoding")) as source:
        slurm = {name: roster.options.get(name, "") for name in ("site", "account")}
        return read_members(source, DateOrder(order) if order else None, **slurm)


def _lock_in_status(actor: Actor, roster: Roster, *expected: Roster.Status) -> None:
    require(administers(actor, roster.vo))
    lock(roster.vo)
    lock(roster)
    if roster.status not in expected:
        raise Conflict(f"That cannot be done, because this list is {roster.status}.")


def _require_undoable(roster: Roster) -> None:
    require_open(roster.vo)
    if not is_latest(roster):
        raise Conflict("Another list has been imported since. Undo that one first.")


def _start_check(actor: Actor, roster: Roster, options: Mapping[str, str]) -> None:
    if options.get("encoding"):
        check_encoding(options["encoding"])
    roster.options, roster.started_by = dict(options), actor.member
    roster.format, roster.counts, roster.notes, roster.sample, roster.bad_rows = "", {}, [], [], []
    _hand_to_worker(actor, roster, Status.CHECKING)


def _hand_to_worker(actor: Actor, roster: Roster, step: Roster.Status) -> None:
    if actor.member is None:
        raise Refusal("Lists are uploaded by a person who is signed in.")
    roster.status, roster.refusal = step, ""
    roster.save()
    work_on_roster.enqueue(roster_id=roster.pk, account_id=actor.member.account.pk)
