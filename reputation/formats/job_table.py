"""Job records in a table, where names stand as given."""

from collections.abc import Iterator
from datetime import UTC
from functools import lru_cache, partial

from reputation.formats import limits
from reputation.formats.options import Options
from reputation.formats.outcomes import EndState, Entry, Job, Parties, Skip, classify
from reputation.formats.problems import BadRow, BadValue, in_column, quoted
from reputation.formats.source import Source
from reputation.formats.statuses import NOT_GIVEN, parse_status
from reputation.formats.tables.columns import BRACKETED, Columns, heading_key
from reputation.formats.tables.delimited import DELIMITERS, split_line
from reputation.formats.tables.table import Row, Table
from reputation.formats.unnumbered import Numbering
from reputation.formats.values.durations import UNITS, parse_duration
from reputation.formats.values.names import parse_name, spreadsheet_id
from reputation.formats.values.times import YEAR_LAST, parse_time
from vomes.errors import Refusal

# A negative run time is a mistake to be named, not a blank to be skipped.
NO_RUN_TIME = NOT_GIVEN - {"-1", "-1.0"}
NO_LIMIT = NOT_GIVEN | {"unlimited", "partition_limit", "infinite", "no limit"}
# The headings of each duration column, which may go on with a unit.
DURATION_HEADINGS = {
    "requested": "requested requestedtime timerequested requestedwalltime walltimerequested requestedruntime "
    "requestedduration reqtime reqwalltime timelimit walltimelimit walllimit limit request",
    "actual": "actual actualtime actualruntime actualwalltime actualduration runtime elapsed elapsedtime "
    "usedwalltime walltimeused timeused used duration wallclock walltime",
}
HEADING_UNITS = {
    name + unit: seconds
    for names in DURATION_HEADINGS.values()
    for name in names.split()
    for unit, seconds in {"": 1.0, **UNITS}.items()
}
SYNONYMS = {
    "id": "jobid jobnumber jobno job",
    "user": "username login userid owner member consumer submitter",
    "provider": "resourceprovider providername site sitename resource cluster machine system",
    "finished": "finishedat finishtime finishedtime finishdate finish end endtime ended endedat enddate "
    "completedat completiontime completiondate completed finishedutc endutc timestamp datetime date",
    "outcome": "status state result jobstatus jobstate",
    "vo": "voname virtualorganization virtualorganisation",
    **{
        column: " ".join(name + unit for name in names.split() for unit in ("", *UNITS))
        for column, names in DURATION_HEADINGS.items()
    },
}
COLUMNS = Columns(
    {column: names.split() for column, names in SYNONYMS.items()},
    required=("user", "finished", "actual", "outcome"),
)


def recognises(head: str) -> bool:
    rows = (split_line(line, sign) for line in head.split("\n")[:100] for sign in DELIMITERS)
    return any(COLUMNS.locate(cells) for cells in rows)


def read(source: Source, options: Options) -> Iterator[Entry]:
    table = Table(source, COLUMNS)
    reader = RowReader(options, table)
    lacks_requests = None
    for row in table:
        lacks_requests = lacks_requests is not False and "requested" not in row.headings
        if "provider" not in row.headings and not (options.site or row.problem or "json" in table.kind):
            raise Refusal("The table has no column for provider. Add one, or name the site (--site).")
        try:
            yield reader.job(row)
        except BadValue as problem:
            yield BadRow.of(problem, row.place, row.text)
    if lacks_requests:
        source.note("There is no column for requested time, so only a timeout counts as late.")


class RowReader:
    """Reads the rows of one table, or the items of one report, which has no table around it."""

    def __init__(self, options: Options, table: Table | None = None) -> None:
        self.options = options
        self.table = table
        self.decimal = table.decimal if table else "."
        self.numbering = Numbering()

    def job(self, row: Row) -> Job | Skip:
        status = in_column("outcome", parse_status, row.get("outcome"))
        if status is EndState.UNFINISHED:
            return Skip.UNFINISHED
        job = classify(
            self._parties(row),
            _job_id(row.get("id")),
            in_column("finished", partial(self._finished, row), row.get("finished")),
            self._duration(row, "requested", NO_LIMIT),
            self._duration(row, "actual", NO_RUN_TIME),
            status,
        )
        return self.numbering.fill_in(job)

    def _parties(self, row: Row) -> Parties | None:
        if not (user := row.get("user")):
            return None
        provider = parse_name(row.get("provider") or self.options.site, "provider")
        vo = row.get("vo")
        return provider, parse_name(user, "user"), provider, vo and parse_name(vo, "vo")

    def _finished(self, row: Row, text: str) -> float | None:
        if text.lower() in NOT_GIVEN:
            return None
        order = self.options.date_order
        if order is None and self.table and YEAR_LAST.match(text):
            order = self.table.date_order("finished")
        zone = UTC if "utc" in row.headings["finished"].lower() else self.options.zone
        return parse_time(text, zone, order)

    def _duration(self, row: Row, column: str, absent: frozenset[str]) -> float | None:
        text = row.get(column)
        if text.lower() in absent:
            return None
        unit = _unit(row.headings[column])
        return in_column(column, partial(parse_duration, unit=unit, decimal=self.decimal), text)


def _job_id(text: str) -> str:
    return text and parse_name(spreadsheet_id(text, "id"), "id", limits.JOB_ID_CHARACTERS)


@lru_cache(maxsize=64)
def _unit(heading: str) -> float:
    """Return how many seconds a bare number means under `runtime_hours` or `Requested (min)`."""
    bracketed = BRACKETED.search(heading)
    unit = bracketed[1].strip().lower().removeprefix("in ").rstrip(".") if bracketed else ""
    if not unit or ":" in unit:
        return HEADING_UNITS[heading_key(heading)]
    if unit not in UNITS:
        raise Refusal(f"The unit in the heading {quoted(heading)} is not known. Use s, min, h or days.")
    return UNITS[unit]
