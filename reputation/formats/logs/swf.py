"""The Standard Workload Format of the Parallel Workloads Archive: 18 numbers a line, -1 for unknown."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache

from reputation.formats.logs.naming import Naming, naming
from reputation.formats.options import Options
from reputation.formats.outcomes import EndState, Entry, Job, Skip, classify
from reputation.formats.problems import BadRow, BadValue, quoted
from reputation.formats.source import Source

FIELDS = 18
NUMBER, SUBMITTED, WAITED, RAN, REQUESTED, STATUS, USER, PARTITION = 0, 1, 2, 3, 8, 10, 11, 15
STATUSES = {"1": EndState.COMPLETED, "0": EndState.FAILED, "5": EndState.CANCELLED, "-1": None}
# The pieces of a job that was checkpointed. The whole job has a line of its own.
PARTIAL_RUNS = ("2", "3", "4")
START_TIME = re.compile(r"\s*;\s*UnixStartTime\s*:\s*(\d{1,18})", re.IGNORECASE | re.ASCII)
RECORD = re.compile(r"^[ \t]*-?\d[\d.]*([ \t]+-?\d[\d.]*){17}[ \t]*$", re.MULTILINE)
HEADER = re.compile(r"^[ \t]*;[ \t]*(Version|Computer|UnixStartTime|MaxJobs)[ \t]*:", re.MULTILINE)


def recognises(head: str) -> bool:
    return bool(HEADER.search(head) or RECORD.search(head))


def read(source: Source, options: Options) -> Iterator[Entry]:
    parties = naming(source, options)
    start = 0
    for number, line in enumerate(source.lines(guess_encoding=False), 1):
        fields = line.split()
        if not fields:
            continue
        if fields[0][0] == ";":
            if header := START_TIME.match(line):
                start = int(header[1])
            continue
        try:
            yield _job(fields, start, parties)
        except BadValue as problem:
            yield BadRow.of(problem, f"line {number}", line)
    if not start:
        source.note("There is no UnixStartTime header, so times are counted from 1970.")


def _job(fields: list[str], start: int, parties: Naming) -> Job | Skip:
    if len(fields) != FIELDS:
        hint = "; is the file truncated?" if len(fields) < FIELDS else ""
        raise BadValue(f"it has {len(fields)} fields where SWF has {FIELDS}{hint}")
    try:
        submitted, waited = float(fields[SUBMITTED]), float(fields[WAITED])
        ran, requested = float(fields[RAN]), float(fields[REQUESTED])
        job_id = fields[NUMBER]
        if not (job_id.isdecimal() and len(job_id) < 19):
            job_id = _whole(job_id)
        status, user, partition = _whole(fields[STATUS]), _whole(fields[USER]), _whole(fields[PARTITION])
        if not math.isfinite(submitted + waited + ran + requested):
            raise ValueError
    except ValueError:
        raise _first_bad_field(fields) from None
    if status in PARTIAL_RUNS:
        return Skip.STEP
    return classify(
        parties("" if user[0] == "-" else user, "", "" if partition[0] == "-" else partition),
        job_id,
        start + submitted + (waited if waited > 0 else 0) + ran if submitted >= 0 else None,
        requested if requested > 0 else None,
        ran if ran >= 0 else None,
        STATUSES.get(status, EndState.FAILED),
    )


@lru_cache(maxsize=65536)
def _whole(text: str) -> str:
    """Normalize a number, so that `12.0` and `12` are the same user."""
    number = float(text)
    if not abs(number) < 1e18:
        raise ValueError
    return str(int(number)) if number.is_integer() else str(number)


def _first_bad_field(fields: list[str]) -> BadValue:
    for position, text in enumerate(fields, 1):
        try:
            _whole(text)
        except ValueError:
            return BadValue(f"{quoted(text)} is not a usable number", field=str(position))
    raise AssertionError("called only for a line with a bad field")
