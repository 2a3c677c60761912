"""HTCondor's job history: ads of `Name = value` lines, or `condor_history -json`."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from reputation.formats import limits
from reputation.formats.json_items import Json, is_json, read_items
from reputation.formats.logs.naming import Naming, naming
from reputation.formats.options import Options
from reputation.formats.outcomes import EndState, Entry, Job, Skip, classify
from reputation.formats.problems import BadRow, BadValue, in_column
from reputation.formats.source import Source
from reputation.formats.unnumbered import Numbering
from reputation.formats.values.names import parse_name
from reputation.formats.values.numbers import parse_number
from vomes.errors import Refusal

REMOVED, COMPLETED = 3, 4
ATTRIBUTE = re.compile(r"\s*\+?([\w.]+)\s*=(.*)")
TELLTALE = re.compile(r"^[ \t]*(ClusterId|JobStatus|GlobalJobId)[ \t]*=", re.MULTILINE | re.IGNORECASE)
USED = frozenset(
    "owner clusterid procid globaljobid jobstatus exitcode exitbysignal completiondate enteredcurrentstatus "  # noqa: SIM905
    "remotewallclocktime lastremotewallclocktime allowedexecuteduration allowedjobduration".split()
)
# The attributes that tell jobs apart, each with the placeholder that it may have first.
IDENTITY = {"globaljobid": "", "clusterid": "", "procid": "-1", "completiondate": "0"}
JOINED = (
    "Some ads have no blank line between them, so they were parted where names repeat. "
    "To be exact, join per-job files with: awk 'FNR == 1 { print \"\" } 1' history.*"
)

AdLine = tuple[int, str, str]  # number, lower-case name, value


class Ad(NamedTuple):
    place: str
    values: dict[str, str]  # by lower-case name, as ClassAds ignore case
    problem: str = ""
    may_be_cut: bool = False
    is_joined: bool = False  # its first lines may have gone to the ad before

    def number(self, name: str) -> float | None:
        text = self.values.get(name.lower(), "undefined")
        if text.lower() == "undefined":
            return None
        number = in_column(name, parse_number, text)
        return None if number < 0 and name != "ExitCode" else number


def recognises(head: str) -> bool:
    return TELLTALE.search(head) is not None


def recognises_json(item: Json) -> bool:
    names = {name.lower() for name in item} if isinstance(item, dict) else set()
    return "jobstatus" in names and bool(names & {"clusterid", "globaljobid", "completiondate"})


def read(source: Source, options: Options) -> Iterator[Entry]:
    parties = naming(source, options)
    numbering = Numbering()
    for ad in _json_ads(source) if is_json(source) else _text_ads(source):
        try:
            yield numbering.fill_in(_job(ad, parties))
        except BadValue as problem:
            yield BadRow.of(
                problem, ad.place, "; ".join(f"{name}={text}" for name, text in ad.values.items())
            )


def _text_ads(source: Source) -> Iterator[Ad]:
    lines: list[AdLine] = []
    identity: dict[str, str] = {}
    is_joined = False
    for number, text in enumerate(source.lines(guess_encoding=False), 1):
        if not text.strip() or text.startswith(("***", "-- ")):
            if lines:
                yield _ad(lines, is_joined=is_joined)
            lines, identity, is_joined = [], {}, False
            continue
        attribute = ATTRIBUTE.match(text)
        name, value = (attribute[1].lower(), attribute[2].strip()) if attribute else ("", "")
        lines.append((number, name, value))
        if len(lines) > limits.AD_LINES:
            raise Refusal(f"The ad at line {lines[0][0]} is past the limit of {limits.AD_LINES:,} lines.")
        if _identifies(name, value) and identity.setdefault(name, value) != value:
            source.note(JOINED)
            start, is_joined = _start_of_last_ad(lines), True
            yield _ad(lines[:start], is_joined=True)
            del lines[:start]
            identity = {name: value for _, name, value in lines if _identifies(name, value)}
    if lines:
        yield _ad(lines, is_joined=is_joined)._replace(may_be_cut=source.ends_mid_line)


def _identifies(name: str, value: str) -> bool:
    """Tell whether this attribute identifies a job, so that a second one must belong to another ad."""
    return name in IDENTITY and value != IDENTITY[name]


def _start_of_last_ad(lines: list[AdLine]) -> int:
    """Return where the last line's ad begins: at the first name seen before, in a tail without repeats."""
    names = [name for _, name, _ in lines]
    tail: set[str] = set()
    while names[-1 - len(tail)] not in tail:
        tail.add(names[-1 - len(tail)])
    before = set(names[: -len(tail)])
    return next(at for at in range(len(names) - len(tail), len(names)) if names[at] in before)


def _ad(lines: list[AdLine], *, is_joined: bool) -> Ad:
    values = {name: text.removeprefix('"').removesuffix('"') for _, name, text in lines if name in USED}
    for number, name, _ in lines:
        if not name:
            return Ad(f"line {number}", values, "it is not of the form Name = value. Is the file truncated?")
    return Ad(f"line {lines[0][0]}", values, is_joined=is_joined)


def _json_ads(source: Source) -> Iterator[Ad]:
    for item in read_items(source):
        if isinstance(item.value, dict):
            values = {name.lower(): str(value) for name, value in item.value.items() if value is not None}
            yield Ad(item.place, {name: text for name, text in values.items() if name in USED})
        else:
            yield Ad(item.place, {}, item.problem or "it is not a job ad")


def _job(ad: Ad, parties: Naming) -> Job | Skip:
    if ad.problem:
        raise BadValue(ad.problem)
    owner = ad.values.get("owner", "")
    schedd = ad.values.get("globaljobid", "").partition("#")[0]
    last_run = ad.number("LastRemoteWallClockTime")
    job = classify(
        parties("" if owner.lower() == "undefined" else owner, schedd, ""),
        _job_id(ad),
        # A removed job has no completion date.
        ad.number("CompletionDate") or ad.number("EnteredCurrentStatus") or None,
        ad.number("AllowedExecuteDuration") or ad.number("AllowedJobDuration"),
        ad.number("RemoteWallClockTime") if last_run is None else last_run,
        _status(ad),
    )
    if ad.may_be_cut and not _looks_whole(job, ad):
        raise BadValue("the file is truncated in the middle of this ad")
    return job


def _looks_whole(job: Job | Skip, ad: Ad) -> bool:
    if isinstance(job, Skip):
        return job is Skip.CANCELLED
    # A time that lost its last digit falls in the 1970s.
    return job.finished > 3e8 and ("exitcode" in ad.values or _signalled(ad))


def _job_id(ad: Ad) -> str:
    if "clusterid" not in ad.values:
        return ""
    job_id = f"{ad.values['clusterid']}.{ad.values.get('procid', '0')}".removesuffix(".0")
    return parse_name(job_id, "ClusterId", limits.JOB_ID_CHARACTERS)


def _signalled(ad: Ad) -> bool:
    return ad.values.get("exitbysignal", "").lower() in ("true", "1")


def _status(ad: Ad) -> EndState | None:
    status = ad.number("JobStatus")
    if status is None:
        return None
    if status == REMOVED:
        return EndState.CANCELLED
    if status != COMPLETED:
        return EndState.UNFINISHED
    if ad.is_joined and "exitcode" not in ad.values and not _signalled(ad):
        return None
    return EndState.COMPLETED if ad.number("ExitCode") == 0 and not _signalled(ad) else EndState.FAILED
