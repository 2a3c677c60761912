"""`sacct --json`. Slurm 21 has bare numbers and one state; 23 wraps numbers in objects and lists states."""

from collections.abc import Iterator

from reputation.formats import limits
from reputation.formats.json_items import Json, read_items, text_at, value_at
from reputation.formats.logs.naming import Naming, naming
from reputation.formats.options import Options
from reputation.formats.outcomes import EndState, Entry, Job, Skip, classify
from reputation.formats.problems import BadRow, BadValue, in_column
from reputation.formats.source import Source
from reputation.formats.statuses import parse_status
from reputation.formats.values.names import parse_name
from reputation.formats.values.numbers import parse_number

# Slurm's 32-bit "not set" and "infinite", which early versions print as they are.
SENTINELS = (0xFFFFFFFE, 0xFFFFFFFF)


def recognises(item: Json) -> bool:
    return isinstance(item, dict) and "job_id" in item and isinstance(item.get("time"), dict)


def read(source: Source, options: Options) -> Iterator[Entry]:
    parties = naming(source, options)
    for item in read_items(source):
        try:
            if not recognises(item.value):
                raise BadValue(item.problem or "it is not one of sacct's jobs: job_id or time is missing")
            yield _job(item.value, parties)
        except BadValue as problem:
            yield BadRow.of(problem, item.place, item.text)


def _job(job: Json, parties: Naming) -> Job | Skip:
    user = text_at(job, "user") or text_at(job, "association.user")
    minutes = _number(job, "time.limit")
    return classify(
        parties(user, text_at(job, "cluster"), text_at(job, "partition")),
        parse_name(_job_id(job), "job_id", limits.JOB_ID_CHARACTERS),
        _number(job, "time.end") or None,
        minutes and minutes * 60,
        _number(job, "time.elapsed"),
        _status(job),
    )


def _job_id(job: Json) -> str:
    """Return the id as the JobID column spells it, so that a text export has the same ids."""
    for whole, part, sign in (("array.job_id", "array.task_id", "_"), ("het.job_id", "het.job_offset", "+")):
        if (parent := _number(job, whole)) and (index := _number(job, part)) is not None:
            return f"{parent:.0f}{sign}{index:.0f}"
    return text_at(job, "job_id")


def _status(job: Json) -> EndState | None:
    state = value_at(job, "state.current") or value_at(job, "state")
    if isinstance(state, list):  # the state itself, then flags
        state = state[0] if state else None
    return in_column("state", parse_status, state) if isinstance(state, str) else None


def _number(job: Json, path: str) -> float | None:
    value = value_at(job, path)
    if isinstance(value, dict):
        value = None if value.get("infinite") or value.get("set") is False else value.get("number")
    if not isinstance(value, str):
        return None
    number = in_column(path, parse_number, value)
    return None if number in SENTINELS or number < 0 else number
