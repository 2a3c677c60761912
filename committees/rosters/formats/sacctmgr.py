"""One Slurm account's users, from `sacctmgr dump` or from a listing such as `sacctmgr -P show assoc`."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from committees.rosters.formats.entries import MemberEntry
from reputation.formats import limits
from reputation.formats.logs.sacct_layouts import Layout, is_ruler
from reputation.formats.problems import BadRow, BadValue, printable, quoted
from reputation.formats.source import Source
from reputation.formats.tables.columns import Columns, heading_key
from reputation.formats.tables.table import Table
from reputation.formats.values.names import parse_name
from vomes.errors import Refusal

DUMP_LINE = re.compile(
    r"""\s*(Cluster|Parent|Account|User|QOS) - (?:'([^']*)'|"([^"]*)"|([^:'"]+))(?::|\s*$)"""
)
COLUMNS = Columns({"user": [], "account": [], "cluster": []}, required=("user", "account"))
# A table that also says who people are is a member list of the usual kind.
PERSONAL = re.compile(r"mail|name|member|login|role|weight|\bdn\b", re.IGNORECASE)
MOST_ASSOCIATIONS = 1_000_000


class Association(NamedTuple):
    place: str
    text: str
    cluster: str
    account: str
    user: str


def recognises(source: Source) -> bool:
    for line in source.head.split("\n")[: limits.ROWS_ABOVE_HEADER]:
        words = set(re.findall(r"\w+", line.lower()))
        # A listing without User is claimed too, or a table would take its Slurm accounts for logins.
        is_header = "account" in words and not words.isdisjoint({"user", "cluster", "descr"})
        if DUMP_LINE.match(line) or (is_header and not PERSONAL.search(line)):
            return True
    return False


def read(source: Source, site: str, account: str) -> Iterator[MemberEntry | BadRow]:
    """Yield `login@site` for each user of the account, which need not be named if there is only one."""
    associations = []
    for row in _associations(source):
        if isinstance(row, BadRow):
            yield row
        elif row.user and row.account != "root":
            associations.append(row)
        if len(associations) > MOST_ASSOCIATIONS:
            raise Refusal(f"The file is past the limit of {MOST_ASSOCIATIONS:,} associations.")
    if site and len(clusters := {each.cluster for each in associations}) > 1:
        if site not in clusters:
            raise Refusal(
                "The listing has several clusters. List only this site's, with cluster=NAME.", field="site"
            )
        associations = [each for each in associations if each.cluster == site]
    account, seen = _chosen(associations, account.strip().lower()), set()
    for each in associations:
        if not (site or each.cluster):
            raise Refusal("The listing does not name its cluster. Name the site (--site).", field="site")
        login = f"{each.user}@{site or each.cluster}"
        # A user has a row for each partition.
        if each.account.lower() == account and login not in seen:
            seen.add(login)
            try:
                yield MemberEntry(each.place, each.text, parse_name(login, "User"))
            except BadValue as problem:
                yield BadRow.of(problem, each.place, each.text)


def _chosen(associations: list[Association], account: str) -> str:
    sizes = Counter(name for name, _ in {(each.account.lower(), each.user) for each in associations})
    if account in sizes or not sizes:
        return account
    if not account and len(sizes) == 1:
        return next(iter(sizes))
    cause = f"No user has the account {quoted(account)}" if account else "It has several Slurm accounts"
    found = ", ".join(f"{name[:40]} ({count:,})" for name, count in sorted(sizes.items())[:30])
    raise Refusal(f"{cause}. Choose one (--account): {printable(found)}.", field="account")


def _associations(source: Source) -> Iterator[Association | BadRow]:
    lines = source.head.split("\n")[: limits.ROWS_ABOVE_HEADER]
    if any(map(DUMP_LINE.match, lines)):
        return _from_dump(source)
    return _from_fixed_width(source) if any(map(is_ruler, lines)) else _from_table(source)


def _from_dump(source: Source) -> Iterator[Association | BadRow]:
    latest = {"Cluster": "", "Parent": ""}
    for number, line in enumerate(source.lines(guess_encoding=False), 1):
        if found := DUMP_LINE.match(line):
            latest[found[1]] = "".join(found.groups("")[1:]).strip()
            if found[1] == "User":
                yield Association(f"line {number}", line, latest["Cluster"], latest["Parent"], latest["User"])
        elif line.strip() and not line.lstrip().startswith(("#", "No filename", "sacctmgr:")):
            yield BadRow.of(BadValue("it is not of the form User - 'name'"), f"line {number}", line)


def _from_table(source: Source) -> Iterator[Association | BadRow]:
    for row in Table(source, COLUMNS):
        try:
            yield Association(row.place, row.text, row.get("cluster"), row.get("account"), row.get("user"))
        except BadValue as problem:
            yield BadRow.of(problem, row.place, row.text)


def _from_fixed_width(source: Source) -> Iterator[Association | BadRow]:
    layout, previous = None, ""
    for number, line in enumerate(source.lines(guess_encoding=False), 1):
        if is_ruler(line):
            spans = Layout((), "").with_widths(line).spans
            layout = Layout(tuple(heading_key(previous[start:end]) for start, end in spans), "", spans)
        elif layout and line.strip():
            try:
                cells = layout.split(line.ljust(layout.spans[-1][1]))
                names = [cells.get(column, "") for column in ("cluster", "account", "user")]
                if any(name.endswith("+") for name in names):
                    raise BadValue("a name was cut to fit; run sacctmgr with --parsable2")
                yield Association(f"line {number}", line, *names)
            except BadValue as problem:
                yield BadRow.of(problem, f"line {number}", line)
        previous = line
