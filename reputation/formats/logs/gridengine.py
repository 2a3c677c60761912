"""Grid Engine's accounting file: values parted by colons, or JSON Lines from version 9.0."""

import re
from collections.abc import Iterator, Mapping
from functools import partial

from reputation.formats.json_items import Json, is_json, read_items, text_at
from reputation.formats.logs.naming import Naming, naming
from reputation.formats.options import Options
from reputation.formats.outcomes import EndState, Entry, Job, Skip, classify
from reputation.formats.problems import BadRow, BadValue, in_column, quoted
from reputation.formats.source import Source
from reputation.formats.values.durations import parse_duration
from reputation.formats.values.numbers import parse_number

RECORD = re.compile(r"^(?:[^:\n]*:){5}\d+:[^:\n]*:-?\d+(?::\d+){5}:", re.MULTILINE)
VERSION = re.compile(r"# Version: .*\n#\s*\n# DO NOT MODIFY THIS FILE")
POSITIONS = {
    "qname": 0,
    "owner": 3,
    "job_number": 5,
    "start_time": 9,
    "end_time": 10,
    "failed": 11,
    "exit_status": 12,
    "ru_wallclock": 13,
    "task_number": 35,
}
CATEGORY = 39
# The category may hold colons itself. Only Univa goes on to say who deleted the job.
FROM_CATEGORY = re.compile(
    r"(?P<category>.*?):[\d.]+:(?P<pe_taskid>NONE|\d+\.[^:,= ]+|):[\d.]+"
    r"(?::\d+:\d+:[^:]*:(?P<deleted_by>[^:]*):|:|$)"
)
# Univa writes the byte 255 for a colon within a value.
RUN_LIMIT = re.compile("\\bh_rt=([\\d:.\xff\udcff]+)")
# The `failed` codes of execution_states.h. With 12 to 16 only the clean-up failed, so the job's exit decides.
FAILURES = {
    **dict.fromkeys((0, *range(12, 17))),
    **dict.fromkeys((*range(1, 12), *range(18, 24), 36, 38), EndState.MACHINE_FAILED),
    **dict.fromkeys((24, 25, 30), EndState.UNFINISHED),
    **dict.fromkeys((37, 44), EndState.TIMEOUT),
}

Record = Mapping[str, str]


def recognises(head: str) -> bool:
    return bool(RECORD.search(head) or VERSION.match(head))


def recognises_json(item: Json) -> bool:
    return isinstance(item, dict) and {"job_number", "qname", "end_time"} <= item.keys()


def read(source: Source, options: Options) -> Iterator[Entry]:
    parties = naming(source, options)
    if is_json(source):
        for item in read_items(source):
            try:
                yield _job(_from_json(item.value, item.problem), parties)
            except BadValue as problem:
                yield BadRow.of(problem, item.place, item.text)
        return
    for number, line in enumerate(source.lines(guess_encoding=False), 1):
        if len(line := line.strip()) > 1 and not line.startswith("#"):
            try:
                yield _job(_from_line(line), parties)
            except BadValue as problem:
                yield BadRow.of(problem, f"line {number}", line)


def _from_line(line: str) -> Record:
    fields = line.split(":", CATEGORY)
    if len(fields) <= CATEGORY or not (rest := FROM_CATEGORY.match(fields[CATEGORY])):
        raise BadValue("it lacks some of the 43 or more fields of a record. Is the file truncated?")
    return {name: fields[position] for name, position in POSITIONS.items()} | rest.groupdict("")


def _from_json(job: Json, problem: str) -> Record:
    if not recognises_json(job):
        raise BadValue(problem or "it is not an accounting record: job_number, qname or end_time is missing")
    record = {name: text_at(job, name) for name in (*POSITIONS, *FROM_CATEGORY.groupindex)}
    return record | {"ru_wallclock": text_at(job, "usage.rusage.ru_wallclock")}


def _job(record: Record, parties: Naming) -> Job | Skip:
    if record["pe_taskid"] not in ("", "NONE"):
        return Skip.STEP
    state, start, end = _state(record), _time(record, "start_time"), _time(record, "end_time")
    if not start and state not in (EndState.MACHINE_FAILED, EndState.UNFINISHED):
        return Skip.CANCELLED
    actual = in_column("ru_wallclock", parse_number, record["ru_wallclock"] or str(end - (start or end)))
    job_id, task = _whole(record, "job_number"), _whole(record, "task_number")
    return classify(
        parties(record["owner"], "", record["qname"]),
        f"{job_id}.{task}" if task else str(job_id),
        end or None,
        _run_limit(record["category"]),
        actual if actual >= 0 else None,
        state,
    )


def _state(record: Record) -> EndState | None:
    if not record["exit_status"]:
        return None
    by_exit = EndState.FAILED if _whole(record, "exit_status") else EndState.COMPLETED
    state = FAILURES.get(_whole(record, "failed"), EndState.FAILED) or by_exit
    is_deleted = record["deleted_by"] not in ("", "NONE")
    return EndState.CANCELLED if is_deleted and state is EndState.FAILED else state


def _run_limit(category: str) -> float | None:
    if limit := RUN_LIMIT.search(category):
        parts = re.split(r"[^\d.]", limit[1])
        clock = ":".join(part.zfill(2) for part in parts)
        return in_column("h_rt", partial(parse_duration, minutes_first=True), clock)
    return None


def _time(record: Record, name: str) -> float:
    """Return epoch seconds. Univa counts milliseconds, and JSON records microseconds."""
    time = _whole(record, name)
    return time / (1e6 if time > 1e14 else 1e3 if time > 1e11 else 1)


def _whole(record: Record, name: str) -> int:
    text = record[name].removesuffix(".0") or ("" if name == "job_number" else "0")
    if not re.fullmatch(r"-?\d{1,18}", text, re.ASCII):
        raise BadValue(f"{quoted(text)} is not a whole number", field=name)
    return int(text)
