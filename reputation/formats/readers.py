"""The table of job formats. Detection, `--format`, the upload page and error messages all derive from it."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from reputation.formats import job_table
from reputation.formats.json_items import Json, is_json, read_items
from reputation.formats.logs import gridengine, htcondor, lsf, pbs, sacct, sacct_json, swf
from reputation.formats.options import Options
from reputation.formats.outcomes import Entry
from reputation.formats.source import Source
from vomes.errors import Refusal

APEL = re.compile(r"\s*APEL-[\w-]+message|\s*<[^\0]{0,2000}?(UsageRecord|SummaryRecord)", re.IGNORECASE)
TABLE = "table"


class Reader(NamedTuple):
    label: str
    read: Callable[[Source, Options], Iterator[Entry]]
    recognises: Callable[[str], bool]  # given the start of the text
    recognises_json: Callable[[Json], bool] = lambda item: False  # given the first item
    aliases: tuple[str, ...] = ()  # other names that `--format` takes


# Detection takes the first that recognises a file. Imports store these keys, so never rename one.
READERS = {
    "pbs": Reader("PBS or Torque accounting", pbs.read, pbs.recognises, aliases=("torque",)),
    "lsf": Reader("LSF lsb.acct", lsf.read, lsf.recognises),
    "gridengine": Reader(
        "Grid Engine accounting",
        gridengine.read,
        gridengine.recognises,
        gridengine.recognises_json,
        ("sge", "uge"),
    ),
    "sacct": Reader("Slurm sacct", sacct.read, sacct.recognises, sacct_json.recognises, ("slurm",)),
    "swf": Reader("Standard Workload Format", swf.read, swf.recognises),
    "htcondor": Reader(
        "HTCondor history", htcondor.read, htcondor.recognises, htcondor.recognises_json, ("condor",)
    ),
    TABLE: Reader(
        "Table", job_table.read, job_table.recognises, aliases=("csv", "tsv", "xlsx", "json", "jsonl")
    ),
}
LOG_LABELS = sorted(reader.label for name, reader in READERS.items() if name != TABLE)


def format_choices() -> list[tuple[str, str]]:
    return [(name, reader.label) for name, reader in READERS.items()]


def format_named(text: str) -> str:
    """Return the format that an alias stands for, or else the text itself in lower case."""
    text = text.lower()
    return next((name for name, reader in READERS.items() if text in reader.aliases), text)


def read_jobs(source: Source, options: Options) -> Iterator[Entry]:
    """Yield a Job, a Skip or a BadRow for each record. Raises Refusal if the whole file is unusable."""
    format = options.format or detect(source)
    if not source.size:  # the log of a quiet day, given that the user named its format
        return iter(())
    if source.is_workbook and format not in (TABLE, "sacct"):
        raise Refusal(f"This is a workbook or an archive, not {READERS[format].label}.")
    return READERS[format].read(source, options)


def detect(source: Source) -> str:
    """Return the file's format, told from its content: logs have no usual extension."""
    if source.is_workbook:
        return "sacct" if sacct.recognises_workbook(source) else TABLE
    if APEL.match(source.head):
        raise Refusal(
            "These are APEL records, which have neither an outcome nor a requested time. "
            "Import the scheduler's own log instead."
        )
    if is_json(source):
        first = next((item.value for item in read_items(source)), None)
        return next((name for name, reader in READERS.items() if reader.recognises_json(first)), TABLE)
    for name, reader in READERS.items():
        if reader.recognises(source.head):
            return name
    raise Refusal(
        f"The format is not recognised. Expected {', '.join(LOG_LABELS)}, "
        "or a table with the columns user, provider, finished, requested, actual and outcome."
    )
