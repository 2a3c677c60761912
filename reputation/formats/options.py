"""What the user can say about a file that the file does not say itself."""

from dataclasses import dataclass
from datetime import UTC, tzinfo
from enum import StrEnum

from reputation.formats.values.times import DateOrder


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

    @property
    def is_scheduler_log(self) -> bool:
        return self is not Format.TABLE


@dataclass(frozen=True)
class Options:
    format: Format | None = None
    site: str = ""
    per_partition: bool = False
    zone: tzinfo = UTC
    date_order: DateOrder | None = None
