"""Slurm's `sacct` as text: parsable or of fixed width, with any columns in any order."""

import re
from collections.abc import Iterator
from functools import partial

from reputation.formats import limits
from reputation.formats.json_items import is_json
from reputation.formats.logs import sacct_json
from reputation.formats.logs.naming import naming
from reputation.formats.logs.sacct_layouts import XDMOD, Layout, find_header, is_ruler, is_xdmod
from reputation.formats.options import Options
from reputation.formats.outcomes import EndState, Entry, Job, Skip, classify
from reputation.formats.problems import BadRow, BadValue, in_column, quoted
from reputation.formats.source import Source
from reputation.formats.statuses import NOT_GIVEN, parse_status
from reputation.formats.unnumbered import Numbering
from reputation.formats.values.durations import parse_duration
from reputation.formats.values.names import parse_name
from reputation.formats.values.times import parse_time
from vomes.errors import Refusal

NO_LIMIT = NOT_GIVEN | {"unlimited", "partition_limit", "invalid"}
NEEDED = {"User": ["user"], "State": ["state"], "End": ["end"], "Elapsed": ["elapsed", "elapsedraw"]}
FIELDS = "JobID,Cluster,Partition,User,End,Elapsed,Timelimit,State"


def recognises(head: str) -> bool:
    lines = head.split("\n")[: limits.ROWS_ABOVE_HEADER]
    return any(find_header(line) or is_xdmod(line) for line in lines)


def read(source: Source, options: Options) -> Iterator[Entry]:
    return sacct_json.read(source, options) if is_json(source) else _read_text(source, options)


def _read_text(source: Source, options: Options) -> Iterator[Entry]:
    reader = _RecordReader(source, options)
    layout = None
    for number, line in enumerate(source.lines(guess_encoding=False), 1):
        if not line.strip() or line.startswith("sacct: "):
            continue
        # Exports that were joined repeat the header, and may change it.
        if header := find_header(line, asked_for=bool(options.format)):
            layout = _checked(header, source)
        elif layout is None and is_xdmod(line):
            layout = XDMOD
        if header or (layout is None and number <= limits.ROWS_ABOVE_HEADER and line.count("|") < 3):
            continue
        if layout is None:
            break
        if is_ruler(line):
            layout = layout.ruled(line)
            continue
        try:
            yield reader.job(layout.split(line), may_be_cut=not layout.delimiter)
        except BadValue as problem:
            yield BadRow.of(problem, f"line {number}", line)
    if layout is None:
        raise Refusal(f"No sacct header was found. Run sacct with --parsable2 --format={FIELDS}.")


def _checked(layout: Layout, source: Source) -> Layout:
    missing = [name for name, spellings in NEEDED.items() if not set(spellings) & set(layout.names)]
    if missing:
        raise Refusal(
            f"The sacct output has no column for {', '.join(missing)}. Run sacct with --format={FIELDS}."
        )
    if not {"timelimit", "timelimitraw"} & set(layout.names):
        source.note("There is no Timelimit column, so only TIMEOUT counts as late.")
    return layout


class _RecordReader:
    def __init__(self, source: Source, options: Options) -> None:
        self.options = options
        self.parties = naming(source, options)
        self.numbering = Numbering()

    def job(self, record: dict[str, str], *, may_be_cut: bool) -> Job | Skip:
        # JobID comes first because it is what people export, so overlapping exports agree on it.
        job_id = record.get("jobid") or record.get("jobidraw", "")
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
        return in_column(
            "End", partial(parse_time, zone=self.options.zone, order=self.options.date_order), text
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
