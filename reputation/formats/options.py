"""What the user can say about a file that the file does not say itself."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, tzinfo
from enum import StrEnum

from reputation.formats.problems import BadValue
from reputation.formats.values.names import parse_name
from reputation.formats.values.times import DateOrder, parse_zone
from vomes.errors import Refusal


class Format(StrEnum):
    SWF = "swf"
    SACCT = "sacct"
    PBS = "pbs"
    HTCONDOR = "htcondor"
    TABLE = "table"

    @property
    def label(self) -> str:
        return {
            Format.SWF: "Standard Workload Format",
            Format.SACCT: "Slurm sacct",
            Format.PBS: "PBS or Torque accounting",
            Format.HTCONDOR: "HTCondor history",
            Format.TABLE: "Table",
        }[self]


@dataclass(frozen=True)
class Options:
    format: Format | None = None
    site: str = ""
    per_partition: bool = False
    zone: tzinfo = UTC
    date_order: DateOrder | None = None

    @classmethod
    def from_text(cls, given: Mapping[str, str]) -> "Options":
        """From a command's flags or a form's fields, where empty means not given."""
        site = given.get("site", "").strip()
        try:
            site = site and parse_name(site)
        except BadValue as problem:
            raise Refusal(f"The site's name cannot be used: {problem}.", field="site") from None
        return cls(
            format=Format(given["format"]) if given.get("format") else None,
            site=site,
            per_partition=bool(given.get("per_partition")),
            zone=parse_zone(given["timezone"]) if given.get("timezone") else UTC,
            date_order=DateOrder(given["date_order"]) if given.get("date_order") else None,
        )
