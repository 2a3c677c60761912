"""Tell a file's format, and read its jobs."""

import re
from collections.abc import Iterator

from reputation.formats import job_table
from reputation.formats.json_items import is_json, read_items
from reputation.formats.logs import htcondor, pbs, sacct, sacct_json, swf
from reputation.formats.options import Format, Options
from reputation.formats.outcomes import Entry
from reputation.formats.source import Source
from reputation.formats.tables.delimited import DELIMITERS, split_line
from vomes.errors import Refusal

APEL = re.compile(r"\s*APEL-[\w-]+message|\s*<[^\0]{0,2000}?(UsageRecord|SummaryRecord)", re.IGNORECASE)


def read_jobs(source: Source, options: Options) -> Iterator[Entry]:
    """A Job, a Skip or a BadRow for each record. What is wrong with the whole file raises Refusal."""
    format = options.format or detect(source)
    if format is Format.TABLE:
        return job_table.read(source, options)
    if source.is_workbook:
        raise Refusal(f"This is a workbook or an archive, not {format.label}.")
    if format is Format.SACCT and is_json(source):
        return sacct_json.read(source, options)
    reader = {Format.SWF: swf, Format.SACCT: sacct, Format.PBS: pbs, Format.HTCONDOR: htcondor}[format]
    entries: Iterator[Entry] = reader.read(source, options)
    return entries


def detect(source: Source) -> Format:
    """By content alone: logs have no usual extension, and standard input has no name."""
    if source.is_workbook:
        return Format.TABLE
    head = source.head
    if APEL.match(head):
        raise Refusal(
            "These are APEL records, which have neither an outcome nor a requested time. "
            "Import the scheduler's own log instead."
        )
    if is_json(source):
        first = next((item.value for item in read_items(source)), None)
        if sacct_json.recognises(first):
            return Format.SACCT
        return Format.HTCONDOR if htcondor.recognises_json(first) else Format.TABLE
    for format, recognises in (
        (Format.PBS, pbs.recognises),
        (Format.SACCT, sacct.recognises),
        (Format.SWF, swf.recognises),
        (Format.HTCONDOR, htcondor.recognises),
        (Format.TABLE, _names_job_columns),
    ):
        if recognises(head):
            return format
    raise Refusal(
        "The format is not recognised. Expected SWF, Slurm sacct output with its header, a PBS or Torque "
        "accounting log, HTCondor history, or a table with the columns user, provider, finished, requested, "
        "actual and outcome."
    )


def _names_job_columns(head: str) -> bool:
    rows = (split_line(line, sign) for line in head.split("\n")[:100] for sign in DELIMITERS)
    return any(job_table.COLUMNS.locate(cells) for cells in rows)
