"""LSF's `lsb.acct`: values parted by blanks, with strings in double quotes and lists led by their length."""

import re
from collections.abc import Iterator

from reputation.formats import limits
from reputation.formats.logs.naming import Naming, naming
from reputation.formats.options import Options
from reputation.formats.outcomes import EndState, Entry, Job, Skip, classify
from reputation.formats.problems import BadRow, BadValue, quoted
from reputation.formats.source import Source
from reputation.formats.tables.delimited import split_line

EVENT = re.compile(r'^[ \t]*"[A-Z_]+" "\d[\w.]*" \d', re.MULTILINE)
END, JOB, START, USER, QUEUE, ASKED_HOSTS = 2, 3, 10, 11, 12, 22
# These are counted from the job's status, which follows the lists of hosts.
ARRAY_INDEX, REASON, EXTENSIONS = 29, 38, 53
# These are counted from the run limit, which follows two more lists.
LAST_LISTS, RUN_TIME = slice(10, 12), 13
DONE = 64
# The TERM_ reasons of IBM's manual. Any other, such as a memory limit, is the user's failure.
REASONS = {
    5: EndState.TIMEOUT,
    **dict.fromkeys((1, 2, 3, 8, 9, 14, 15, 23, 27, 34), EndState.CANCELLED),
    **dict.fromkeys((4, 10, 11, 13, 30, 31), EndState.UNFINISHED),
    **dict.fromkeys((18, 19, 22, 26, 32, 33), EndState.MACHINE_FAILED),
}
TRUNCATED = "the record ends too soon. Is the file truncated?"


def recognises(head: str) -> bool:
    return EVENT.search(head) is not None


def read(source: Source, options: Options) -> Iterator[Entry]:
    """Yield an entry for each JOB_FINISH record, ignoring other events."""
    parties = naming(source, options)
    for number, record in _records(source):
        try:
            if not EVENT.match(record):
                raise BadValue('it does not start with an event such as "JOB_FINISH". Is the file truncated?')
            if record.startswith('"JOB_FINISH"'):
                yield _job(record, parties, may_be_cut=source.ends_mid_line)
        except BadValue as problem:
            yield BadRow.of(problem, f"line {number}", record)


def _records(source: Source) -> Iterator[tuple[int, str]]:
    """Yield each record with the number of its first line. A string may run over several lines."""
    start, lines, size, is_open = 0, list[str](), 0, False
    for number, line in enumerate(source.lines(guess_encoding=False), 1):
        # Quotes within a string are doubled, so no string can hold the start of an event.
        if is_open and (EVENT.match(line) or size + len(line) >= limits.LINE_CHARACTERS):
            yield start, " ".join(lines)
            is_open = False
        if not is_open:
            if not line.strip() or line.startswith("#"):
                continue
            start, lines, size = number, [], 0
        lines.append(line.strip())
        size += len(line) + 1
        is_open ^= line.count('"') % 2 == 1
        if not is_open:
            yield start, " ".join(lines)
    if is_open:
        yield start, " ".join(lines)


def _job(record: str, parties: Naming, *, may_be_cut: bool) -> Job | Skip:
    if record.count('"') % 2:
        raise BadValue(TRUNCATED)
    fields = split_line(record, " ")
    status_at = _after_list(fields, _after_list(fields, ASKED_HOSTS))
    start, end = _number(fields, START), _number(fields, END)
    state = REASONS.get(_number(fields, status_at + REASON), EndState.FAILED)
    if _number(fields, status_at) & DONE:
        state = EndState.COMPLETED
    elif not start and state is not EndState.MACHINE_FAILED:
        return Skip.CANCELLED
    tail = _from_run_limit(fields, status_at + EXTENSIONS)
    if may_be_cut and len(tail) < 2:
        raise BadValue(TRUNCATED)
    job_id, index = _number(fields, JOB), _number(fields, status_at + ARRAY_INDEX)
    limit = _number(tail, 0) if tail else 0
    return classify(
        parties(fields[USER], "", fields[QUEUE]),
        f"{job_id}[{index}]" if index > 0 else str(job_id),
        end,
        limit if limit > 0 else None,
        _run_time(tail, max(end - start, 0)) if start else 0,
        state,
    )


def _from_run_limit(fields: list[str], extensions_at: int) -> list[str]:
    """Return the fields from the run limit on. Old versions end their records before it."""
    if len(fields) <= extensions_at + 1:
        return []
    return fields[_after_list(fields, _after_list(fields, extensions_at, width=2), width=6) :]


def _run_time(tail: list[str], since_start: int) -> int:
    """Prefer LSF's own figure, which leaves out the time that the job was suspended."""
    if len(tail) > RUN_TIME + 1 and tail[LAST_LISTS] == ["0", "0"] and tail[RUN_TIME].isdecimal():
        return min(_number(tail, RUN_TIME), since_start) or since_start
    return since_start


def _after_list(fields: list[str], length_at: int, width: int = 1) -> int:
    return length_at + 1 + max(_number(fields, length_at), 0) * width


def _number(fields: list[str], position: int) -> int:
    if position >= len(fields):
        raise BadValue(TRUNCATED)
    if not re.fullmatch(r"-?\d{1,18}", fields[position], re.ASCII):
        raise BadValue(f"{quoted(fields[position])} stands where a whole number belongs")
    return int(fields[position])
