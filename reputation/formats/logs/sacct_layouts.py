"""How a line of `sacct` output divides into columns."""

import re
from dataclasses import dataclass, replace

from reputation.formats.problems import BadValue
from reputation.formats.tables.delimited import split_line

OWN_NAMES = {"jobid", "jobidraw", "elapsed", "elapsedraw", "timelimit", "timelimitraw", "exitcode"}
# Headings that sacct never writes, and that mark a table.
TABLE_NAMES = {"provider", "site", "resource", "outcome", "finished", "requested", "actual", "username"}
# sacct does not escape its delimiter in these.
FREE_TEXT = ("jobname", "constraints", "submitline", "comment", "admincomment", "workdir")


@dataclass(frozen=True)
class Layout:
    names: tuple[str, ...]
    delimiter: str  # empty for fixed width
    spans: tuple[tuple[int, int], ...] = ()

    def ruled(self, ruler: str) -> "Layout":
        """Take the widths from the line of dashes under the header."""
        return replace(self, spans=tuple(dashes.span() for dashes in re.finditer("-+", ruler)))

    def split(self, line: str) -> dict[str, str]:
        values = self._delimited(line) if self.delimiter else self._fixed(line)
        if len(values) != len(self.names):
            hint = "; is the file truncated?" if len(values) < len(self.names) else ""
            raise BadValue(f"it has {len(values)} fields under {len(self.names)} headings{hint}")
        return dict(zip(self.names, map(str.strip, values), strict=True))

    def _delimited(self, line: str) -> list[str]:
        values = line.split("|") if self.delimiter == "|" else split_line(line, self.delimiter)
        extra = len(values) - len(self.names)
        if extra > 0:
            at = next((self.names.index(name) for name in FREE_TEXT if name in self.names), None)
            if at is not None:
                del values[at : at + extra]
        return values

    def _fixed(self, line: str) -> list[str]:
        if not self.spans:
            return line.split()
        if not line.isascii():
            # Widths count bytes, so letters beyond ASCII would shift every later column.
            raw = line.encode(errors="replace")
            return [raw[start:end].decode(errors="surrogateescape") for start, end in self.spans]
        if any(line[end : end + 1].strip() for _, end in self.spans):
            raise BadValue("its values do not line up with the header")
        return [line[start:end] for start, end in self.spans if start < len(line)]


XDMOD_COLUMNS = (
    "jobid jobidraw cluster partition qos account group gid user uid submit eligible start end elapsed "
    "exitcode state nnodes ncpus reqcpus reqmem reqtres alloctres timelimit nodelist jobname"
)
XDMOD = Layout(tuple(XDMOD_COLUMNS.split()), "|")


def is_xdmod(line: str) -> bool:
    values = line.split("|")
    return len(values) >= len(XDMOD.names) and re.fullmatch(r"\d+:\d+", values[15]) is not None


def is_ruler(line: str) -> bool:
    return line.lstrip().startswith("-") and not line.strip("- ")


def find_header(line: str, *, asked_for: bool = False) -> Layout | None:
    """Unless sacct was `asked_for`, commas and the like need its exact spelling, or the file is a table."""
    if "state" not in line.lower():
        return None
    delimiter = next((sign for sign in "|\t;," if sign in line), "")
    headings = [heading.strip(' "') for heading in line.split(delimiter or None)]
    # A fixed-width heading is cut to its column's ten characters.
    names = tuple("timelimitraw" if name == "timelimitr" else name for name in map(str.lower, headings))
    if "state" not in names or not OWN_NAMES.intersection(names) or TABLE_NAMES.intersection(names):
        return None
    if delimiter not in ("|", "") and not (asked_for or {"JobID", "JobIDRaw"}.intersection(headings)):
        return None
    return Layout(names, delimiter)
