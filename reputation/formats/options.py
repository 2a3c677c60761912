"""What the user can say about a file that the file does not say itself."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, tzinfo

from reputation.formats.problems import BadValue
from reputation.formats.values.names import parse_name
from reputation.formats.values.times import DateOrder, parse_zone
from vomes.errors import Refusal


@dataclass(frozen=True)
class Options:
    format: str = ""
    site: str = ""
    per_partition: bool = False
    zone: tzinfo = UTC
    date_order: DateOrder | None = None

    @classmethod
    def from_text(cls, given: Mapping[str, str]) -> "Options":
        """Build options from a command's flags or a form's fields, where empty means not given."""
        site = given.get("site", "").strip()
        try:
            site = site and parse_name(site)
        except BadValue as problem:
            raise Refusal(f"The site's name cannot be used: {problem}.", field="site") from None
        return cls(
            format=given.get("format") or "",
            site=site,
            per_partition=bool(given.get("per_partition")),
            zone=parse_zone(given["timezone"]) if given.get("timezone") else UTC,
            date_order=DateOrder(given["date_order"]) if given.get("date_order") else None,
        )
