"""Tell a member list's format, and read it whole."""

from dataclasses import dataclass
from enum import StrEnum
from itertools import islice

from committees.rosters.formats import gridmap, sacctmgr, table, voms
from committees.rosters.formats.entries import MemberEntry
from reputation.formats.problems import BadRow
from reputation.formats.source import Source
from reputation.formats.values.times import DateOrder
from vomes.errors import Refusal

# A list is applied in one transaction, so it is held in memory.
MOST_ROWS = 50_000


class ListFormat(StrEnum):
    TABLE = "Table"
    VOMS = "VOMS Admin export"
    GRIDMAP = "grid-mapfile"
    SACCTMGR = "Slurm account"


@dataclass(frozen=True)
class MemberList:
    name: str
    format: ListFormat
    rows: list[MemberEntry | BadRow]
    notes: list[str]


def read_members(
    source: Source, date_order: DateOrder | None = None, *, site: str = "", account: str = ""
) -> MemberList:
    """Read a list of any format. `site` and `account` are for sacctmgr's output."""
    if not source.is_workbook and voms.recognises(source):
        kind, reader = ListFormat.VOMS, voms.read(source, date_order)
    elif not source.is_workbook and gridmap.recognises(source):
        kind, reader = ListFormat.GRIDMAP, gridmap.read(source)
    elif not source.is_workbook and sacctmgr.recognises(source):
        kind, reader = ListFormat.SACCTMGR, sacctmgr.read(source, site.strip(), account)
    else:
        kind, reader = ListFormat.TABLE, table.read(source, date_order)
    rows = list(islice(reader, MOST_ROWS + 1))
    if len(rows) > MOST_ROWS:
        raise Refusal(f"The list is past the limit of {MOST_ROWS:,} rows. Split it.")
    if not rows:
        raise Refusal("The list names no members.")
    return MemberList(source.name, kind, rows, source.notes)
