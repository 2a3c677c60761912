"""Accounting logs of PBS Pro, OpenPBS and Torque: `date;type;job id;key=value ...`."""

import re
from collections import defaultdict
from collections.abc import Iterator
from datetime import date
from functools import partial

from reputation.formats import limits
from reputation.formats.logs.naming import Naming, naming
from reputation.formats.options import Options
from reputation.formats.outcomes import EndState, Entry, Job, Skip, classify
from reputation.formats.problems import BadRow, BadValue, in_column, quoted
from reputation.formats.source import Source
from reputation.formats.values.durations import parse_duration
from reputation.formats.values.names import parse_name
from reputation.formats.values.numbers import parse_number

RECORD = re.compile(r" *(\d\d)/(\d\d)/(\d{4}) \d\d:\d\d:\d\d(?:\.\d+)?;(\w);([^;]*);(.*)", re.ASCII)
PAIR = re.compile(r"""(?<!\S)([\w.]+)=(?:"([^"]*)"(?!\S)|'([^']*)'(?!\S)|(\S*))""")
# The two products give their own meanings to negative exit statuses. Any other is the user's failure.
PRO_EXITS = {
    **dict.fromkeys((*range(-10, 0), -14, -20, -22, -30), EndState.MACHINE_FAILED),
    **dict.fromkeys((-11, -12, -15, -16, -18), EndState.UNFINISHED),  # it will run again
    **dict.fromkeys((-17, -19), EndState.CANCELLED),  # by one of the site's hooks
    -29: EndState.TIMEOUT,
}
TORQUE_EXITS = {**dict.fromkeys((*range(-9, 0), -13, -14), EndState.MACHINE_FAILED), -11: EndState.TIMEOUT}
PRO_ONLY_KEYS = frozenset({"run_count", "exec_vnode", "Resource_List.select"})
# A job ends soon after it is deleted. A deletion further off was of another job with the same number.
DELETION_DAYS = 2


def recognises(head: str) -> bool:
    return any(RECORD.match(line) for line in head.split("\n")[: limits.ROWS_ABOVE_HEADER])


def read(source: Source, options: Options) -> Iterator[Entry]:
    """Yield an entry for each job that ended, ignoring the records of queueing, starting and so on."""
    parties = naming(source, options)
    deletions = _deletions(source)
    for number, line in enumerate(source.lines(guess_encoding=False), 1):
        record = RECORD.match(line)
        try:
            if record is None and line.strip():
                raise BadValue("it is not of the form date;type;job id;text. Is the file truncated?")
            if record and record[4] == "E":
                yield _job(record, parties, deletions, may_be_cut=source.ends_mid_line)
        except BadValue as problem:
            yield BadRow.of(problem, f"line {number}", line)


def _deletions(source: Source) -> dict[str, list[int]]:
    """Return the days on which each job was deleted. A `D` record can come after the job's end."""
    days = defaultdict(list)
    for line in source.lines(guess_encoding=False):
        if ";D;" in line and (record := RECORD.match(line)) and record[4] == "D":
            days[record[5]].append(_day(record))
    return dict(days)


def _day(record: re.Match[str]) -> int:
    try:
        return date(int(record[3]), int(record[1]), int(record[2])).toordinal()
    except ValueError:
        return 0


def _job(
    record: re.Match[str],
    parties: Naming,
    deletions: dict[str, list[int]],
    *,
    may_be_cut: bool,
) -> Job | Skip:
    number, _, server = record[5].partition(".")
    if number.endswith("[]"):  # an array's summary; each of its jobs has a record
        return Skip.STEP
    pairs = [(key, double or single or bare) for key, double, single, bare in PAIR.findall(record[6])]
    # Text that users choose, such as an account, follows the user and precedes the rest. It may lack quotes.
    values = dict(pairs) | {"user": next((value for key, value in pairs if key == "user"), "")}
    if may_be_cut and not re.fullmatch(r"\d+:\d\d:\d\d", values.get("resources_used.walltime", "")):
        raise BadValue("the file is truncated in the middle of this record")
    whole_array = re.sub(r"\[\d+\]", "[]", record[5])
    days = deletions.get(record[5], []) + deletions.get(whole_array, [])
    deleted = any(abs(day - _day(record)) <= DELETION_DAYS for day in days)
    return classify(
        parties(values.get("user", ""), server, values.get("queue", "")),
        parse_name(number, "job id", limits.JOB_ID_CHARACTERS),
        in_column("end", parse_number, values["end"]) if values.get("end") else None,
        _walltime(values, "Resource_List.walltime"),
        _walltime(values, "resources_used.walltime"),
        _state(values, deleted=deleted),
    )


def _walltime(values: dict[str, str], key: str) -> float | None:
    text = values.get(key)
    return in_column(key, partial(parse_duration, minutes_first=True), text) if text else None


def _state(values: dict[str, str], *, deleted: bool) -> EndState | None:
    if not (exit_status := values.get("Exit_status")):
        return None
    if not re.fullmatch(r"-?\d{1,10}", exit_status):
        raise BadValue(f"{quoted(exit_status)} is not a whole number", field="Exit_status")
    exits = TORQUE_EXITS if PRO_ONLY_KEYS.isdisjoint(values) else PRO_EXITS
    if state := exits.get(int(exit_status)):
        return state
    if deleted:
        return EndState.CANCELLED
    return EndState.FAILED if int(exit_status) else EndState.COMPLETED
