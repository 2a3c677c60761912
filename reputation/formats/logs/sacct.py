"""Slurm's `sacct` as text: parsable or of fixed width, with any columns in any order."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

from reputation.formats import limits
from reputation.formats.json_items import is_json
from reputation.formats.logs import sacct_json
from reputation.formats.logs.naming import Naming, naming
from reputation.formats.logs.sacct_layouts import (
    FIELDS,
    FREE_TEXT,
    RECIPE,
    Layout,
    find_header,
    find_headless,
    is_ruler,
    is_xdmod,
)
from reputation.formats.options import Options
from reputation.formats.outcomes import EndState, Entry, Job, Skip, classify
from reputation.formats.problems import BadRow, BadValue, in_column, quoted
from reputation.formats.source import Source
from reputation.formats.statuses import NOT_GIVEN, parse_status
from reputation.formats.unnumbered import Numbering
from reputation.formats.values.durations import parse_duration
from reputation.formats.values.names import parse_name, spreadsheet_id
from reputation.formats.values.times import AmbiguousDate, parse_time
from vomes.errors import Refusal

NO_LIMIT = NOT_GIVEN | {"unlimited", "partition_limit", "invalid"}
NEEDED = {"User": ["user"], "State": ["state"], "End": ["end"], "Elapsed": ["elapsed", "elapsedraw"]}
SAFE_COMMAND = f"SLURM_TIME_FORMAT=standard sacct --allusers --allocations --parsable2 --format={FIELDS}"
# What SLURM_TIME_FORMAT=relative prints for another year. Its other shapes cannot be read at all.
RELATIVE_DATE = re.compile(r"\d\d? [A-Z][a-z]{2} \d{4}")


def recognises(head: str) -> bool:
    lines = [_unwrapped(line) for line in head.split("\n")[: limits.ROWS_ABOVE_HEADER + 1] if line.strip()]
    # A row in the recipe's shape could also be a table's, unless nothing stands above it.
    return any(find_header(line) or is_xdmod(line) for line in lines) or any(map(find_headless, lines[:1]))


def recognises_workbook(source: Source) -> bool:
    return recognises("\n".join(islice(_lines(source), limits.ROWS_ABOVE_HEADER + 1)))


def read(source: Source, options: Options) -> Iterator[Entry]:
    if not source.is_workbook and is_json(source):
        yield from sacct_json.read(source, options)
        return
    reader = _RecordReader(naming(source, options), options)
    for number, layout, record in _records(source, options):
        try:
            yield reader.job(layout.split(record), may_be_cut=not layout.delimiter)
        except BadValue as problem:
            yield BadRow.of(problem, f"line {number}", record)


def read_recipe_rows(rows: Iterable[str], site: str) -> Iterator[Entry]:
    """Read one site's rows in the columns of FIELDS, as its agent sends them."""
    options = Options(site=site)
    reader = _RecordReader(naming(None, options), options)
    for row in rows:
        try:
            yield reader.job(RECIPE.split(row), may_be_cut=False)
        except BadValue as problem:
            yield BadRow.of(problem, f"job {quoted(row.partition('|')[0])}", row)


def _records(source: Source, options: Options) -> Iterator[tuple[int, Layout, str]]:
    """Yield each record with the number of its first line. Free text may run over several lines."""
    layout, waiting = None, None
    for number, line in enumerate(map(_unwrapped, _lines(source)), 1):
        if not line.strip(' \t|,;"') or line.startswith(("sacct: ", "# ")):
            continue
        # Exports that were joined repeat the header, and may change it.
        if header := find_header(line, asked_for=bool(options.format)):
            layout = _checked(header, source)
            continue
        if layout is None and (headless := find_headless(line)):
            layout = _checked(headless, source)
        if layout is None:
            is_title = sum(map(bool, line.split("|"))) <= 3
            if number > limits.ROWS_ABOVE_HEADER or not is_title:
                break
        elif is_ruler(line):
            layout = layout.with_widths(line)
        elif waiting and waiting[1] is layout and layout.continues(waiting[2], line):
            if layout.delimiter in line and waiting[2].count(layout.delimiter) < len(layout.names) - 1:
                waiting = waiting[0], layout, f"{waiting[2]} {line}"  # other lines are free text throughout
        else:
            if waiting:
                yield waiting
            waiting = number, layout, line
    if waiting:
        yield waiting
    if layout is None:
        raise Refusal(f"No sacct header was found. Run: {SAFE_COMMAND}")


def _lines(source: Source) -> Iterator[str]:
    if not source.is_workbook:
        return source.lines(guess_encoding=False)
    from reputation.formats.tables.workbook import read_sheets  # few imports need the library

    rows = (cells for _, sheet in islice(read_sheets(source), 1) for _, cells in sheet)
    return ("\t".join(" ".join(cell.replace('"', "").split()) for cell in cells) for cells in rows)


def _unwrapped(line: str) -> str:
    """Remove the quotes of a spreadsheet that took the whole line for one cell."""
    if line.startswith('"') and "|" in line and (whole := re.fullmatch(r'"((?:[^"]|"")*+)"[,;\t]*', line)):
        return whole[1].replace('""', '"')
    return line


def _checked(layout: Layout, source: Source) -> Layout:
    missing = [name for name, spellings in NEEDED.items() if not set(spellings) & set(layout.names)]
    if missing:
        raise Refusal(
            f"The sacct output has no column for {', '.join(missing)}. Run sacct with --format={FIELDS}."
        )
    if not {"timelimit", "timelimitraw"} & set(layout.names):
        source.note("There is no Timelimit column, so only TIMEOUT counts as late.")
    if layout.free_text:
        columns = ", ".join(FREE_TEXT[layout.names[position]] for position in layout.free_text)
        source.note(
            f"This file can be forged: sacct does not escape {columns}, so a user can write a row there "
            f"that counts against someone else. This command is safe: {SAFE_COMMAND}"
        )
    return layout


class _RecordReader:
    def __init__(self, parties: Naming, options: Options) -> None:
        self.options = options
        self.parties = parties
        self.numbering = Numbering()

    def job(self, record: dict[str, str], *, may_be_cut: bool) -> Job | Skip:
        # JobID comes first because it is what people export, so overlapping exports agree on it.
        job_id = record.get("jobid") or record.get("jobidraw", "")
        if record["user"]:  # steps have none, so 12.0 is what a spreadsheet made of job 12
            job_id = spreadsheet_id(job_id, "JobID")
        if "." in job_id:
            return Skip.STEP
        status = in_column("State", parse_status, record["state"])
        if status is EndState.UNFINISHED:
            return Skip.UNFINISHED
        if may_be_cut and record["user"]:
            self._refuse_cut(record, job_id)
        job = classify(
            self.parties(record["user"], record.get("cluster", ""), record.get("partition", "")),
            job_id and parse_name(job_id, "JobID", limits.JOB_ID_CHARACTERS),
            self._end(record["end"]),
            _duration(record, "Timelimit", raw_unit=60),
            _duration(record, "Elapsed", raw_unit=1),
            status,
        )
        return self.numbering.fill_in(job)

    def _end(self, text: str) -> float | None:
        if text.lower() in NOT_GIVEN:
            return None
        try:
            if not RELATIVE_DATE.fullmatch(text):
                return parse_time(text, self.options.zone, self.options.date_order)
        except AmbiguousDate as problem:
            raise BadValue(str(problem), field="End") from None
        except BadValue:
            pass
        raise BadValue(
            f"{quoted(text)} is not a full date and time; run sacct with SLURM_TIME_FORMAT=standard",
            field="End",
        )

    def _refuse_cut(self, record: dict[str, str], job_id: str) -> None:
        """Refuse a name that sacct shortened: two people's names can be cut to the same one."""
        used = {
            "User": record["user"],
            "JobID": "" if re.search(r"_\[", job_id) else job_id,  # tasks that never started
            "Cluster": "" if self.options.site else record.get("cluster", ""),
            "Partition": record.get("partition", "") if self.options.per_partition else "",
        }
        for column, value in used.items():
            if value.endswith("+"):
                raise BadValue(f"{quoted(value)} was cut to fit; run sacct with --parsable2", field=column)


def _duration(record: dict[str, str], column: str, *, raw_unit: int) -> float | None:
    raw = record.get(f"{column.lower()}raw")
    text = raw or record.get(column.lower(), "")
    if text.lower() in NO_LIMIT or text.startswith("Partition"):
        return None
    if text.endswith("+"):
        raise BadValue(f"{quoted(text)} was cut to fit; run sacct with --parsable2", field=column)
    return in_column(column, partial(parse_duration, unit=raw_unit if raw else 1, minutes_first=True), text)
