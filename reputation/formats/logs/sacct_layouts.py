"""How a line of `sacct` output divides into columns."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations_with_replacement, islice

from reputation.formats.problems import BadValue
from reputation.formats.tables.columns import heading_key
from reputation.formats.tables.delimited import DELIMITERS, split_line

# The columns of the recipe. No user can put a delimiter or a line end into any of them.
FIELDS = "JobID,Cluster,Partition,User,End,Elapsed,Timelimit,State"
OWN_NAMES = {"jobid", "jobidraw", "elapsed", "elapsedraw", "timelimit", "timelimitraw", "exitcode"}
USED_NAMES = OWN_NAMES | {"cluster", "partition", "user", "end", "state"}
# Headings that sacct never writes, and that mark a table.
TABLE_NAMES = {"provider", "site", "resource", "outcome", "finished", "requested", "actual", "username"}
# Users choose these values, and sacct escapes nothing in them.
FREE_TEXT = {
    name.lower(): name
    for name in (
        *("JobName", "SubmitLine", "Comment", "AdminComment", "WorkDir", "Constraints"),
        *("Extra", "Container", "WCKey", "StdIn", "StdOut", "StdErr"),
    )
}
SHAPES = {
    "state": re.compile(r"[A-Z_]{2,}( by \d+)?"),
    "end": re.compile(r"\d{4}-\d\d-\d\d.*|\d{9,}|Unknown|None"),
    "elapsed": re.compile(r"[-\d]*\d:[\d:.]+"),
    "elapsedraw": re.compile(r"\d+"),
}
MOST_READINGS = 1000
RECIPE_ROW = re.compile(r"\d[^|]*(\|[^|]*){4}\|[-\d]*\d:[\d:]+\|[^|]*\|[A-Z_]{2,}( by \d+)?\|?")


@dataclass(frozen=True)
class Layout:
    names: tuple[str, ...]
    delimiter: str  # empty for fixed width
    spans: tuple[tuple[int, int], ...] = ()
    is_quoted: bool = False  # as a spreadsheet or a CSV library writes it

    @cached_property
    def free_text(self) -> list[int]:
        """Return the positions of the columns whose values users choose."""
        return [position for position, name in enumerate(self.names) if name in FREE_TEXT]

    def with_widths(self, ruler: str) -> "Layout":
        """Take the widths from the line of dashes under the header."""
        return replace(self, spans=tuple(dashes.span() for dashes in re.finditer("-+", ruler)))

    def continues(self, record: str, line: str) -> bool:
        """Tell whether `line` is the rest of a free-text value in which `record` has a line end."""
        if not self.free_text or not self.delimiter:
            return False
        width = len(self.names)
        have, more = record.count(self.delimiter) + 1, line.count(self.delimiter) + 1
        if have < width:
            return have > self.free_text[0] and (more < width or have == 1)
        starts_a_record = more >= width or (more > 1 and line[0].isdigit())
        return self.free_text[-1] == width - 1 and not starts_a_record

    def split(self, line: str) -> dict[str, str]:
        values = self._delimited(line) if self.delimiter else self._fixed(line)
        if len(values) != len(self.names):
            hint = "; is the file truncated?" if len(values) < len(self.names) else ""
            raise BadValue(f"it has {len(values)} fields under {len(self.names)} headings{hint}")
        return dict(zip(self.names, map(str.strip, values), strict=True))

    def _delimited(self, line: str) -> list[str]:
        values = split_line(line, self.delimiter) if self.is_quoted else line.split(self.delimiter)
        if len(values) <= len(self.names):
            return values
        if not self.free_text:
            return values if any(values[len(self.names) :]) else values[: len(self.names)]
        readings = self._readings(values)
        if len(readings) > 1:
            readings = [reading for reading in readings if self._is_plausible(reading)]
        if len(readings) != 1:
            columns = " or ".join(FREE_TEXT[self.names[position]] for position in self.free_text)
            raise BadValue(
                f"{columns} holds the delimiter, so the other columns cannot be told apart; "
                f"run sacct with --format={FIELDS}"
            )
        return readings[0]

    def _readings(self, values: list[str]) -> list[list[str]]:
        """Return each distinct row that results from assigning the extra fields to free-text columns."""
        extra = len(values) - len(self.names)
        ways = combinations_with_replacement(range(extra + 1), len(self.free_text) - 1)
        readings = set()
        for count, shifts in enumerate(islice(ways, MOST_READINGS + 1)):
            if count == MOST_READINGS:
                return []
            shift_after, shift, row = dict(zip(self.free_text, (*shifts, extra), strict=True)), 0, []
            for position, name in enumerate(self.names):
                row.append(values[position + shift] if name in USED_NAMES else "")
                shift = shift_after.get(position, shift)
            readings.add(tuple(row))
        return [list(reading) for reading in readings]

    def _is_plausible(self, values: list[str]) -> bool:
        pairs = zip(self.names, values, strict=True)
        return all(SHAPES[name].fullmatch(value) for name, value in pairs if name in SHAPES)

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
RECIPE = Layout(tuple(FIELDS.lower().split(",")), "|")


def is_xdmod(line: str) -> bool:
    values = line.split("|")
    return len(values) >= len(XDMOD.names) and re.fullmatch(r"\d+:\d+", values[15]) is not None


def find_headless(line: str) -> Layout | None:
    """Return the layout of a row in XDMoD's columns or the recipe's, which can be read without a header."""
    if is_xdmod(line):
        return XDMOD
    for sign in DELIMITERS:
        if sign in line and RECIPE_ROW.fullmatch("|".join(map(str.strip, split_line(line, sign)))):
            return replace(RECIPE, delimiter=sign, is_quoted=True)
    return None


def is_ruler(line: str) -> bool:
    return line.lstrip().startswith("-") and not line.strip("- ")


def find_header(line: str, *, asked_for: bool = False) -> Layout | None:
    """Return the layout that a header gives, or None for any other line.

    Tables can have like headings. So unless sacct was `asked_for`, commas and the like need its own spelling.
    """
    if "state" not in line.lower():
        return None
    delimiter = _delimiter(line)
    headings = [heading.strip(' "') for heading in line.split(delimiter or None)]
    # A fixed-width heading is cut to its column's ten characters.
    names = tuple("timelimitraw" if name == "timelimitr" else name for name in map(heading_key, headings))
    if "state" not in names or not OWN_NAMES.intersection(names) or TABLE_NAMES.intersection(names):
        return None
    is_csv = delimiter in (",", ";", "\t")
    if is_csv and not (asked_for or _is_spelled_by_sacct(headings) or set(RECIPE.names) <= set(names)):
        return None
    return Layout(names, delimiter, is_quoted=is_csv or (len(delimiter) == 1 and '"' in line))


def _is_spelled_by_sacct(headings: list[str]) -> bool:
    return bool({"JobID", "JobIDRaw"} & set(headings)) or {"User", "End", "Elapsed", "State"} <= set(headings)


def _delimiter(header: str) -> str:
    """Return the commonest run of signs between headings, since `--delimiter` takes any text."""
    gaps = Counter(re.findall(r'[^\w" +()-]+', header))
    return gaps.most_common(1)[0][0] if gaps else ""
