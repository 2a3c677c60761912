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

REMOVED, COMPLETED = 3, 4
ATTRIBUTE = re.compile(r"\s*\+?([\w.]+)\s*=(.*)")
TELLTALE = re.compile(r"^[ \t]*(ClusterId|JobStatus|GlobalJobId)[ \t]*=", re.MULTILINE | re.IGNORECASE)
USED = re.compile(
    "owner|clusterid|procid|globaljobid|jobstatus|exitcode|exitbysignal|completiondate|enteredcurrentstatus"
    "|(last)?remotewallclocktime|allowed(execute|job)duration"
)


class Ad(NamedTuple):
    place: str
    values: dict[str, str]  # by lower-case name, as ClassAds ignore case
    problem: str = ""
    may_be_cut: bool = False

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
    ad = None
    for number, line in enumerate(source.lines(guess_encoding=False), 1):
        if not line.strip() or line.startswith(("***", "-- ")):
            if ad:
                yield ad
            ad = None
            continue
        ad = ad or Ad(f"line {number}", {})
        if (attribute := ATTRIBUTE.match(line)) is None:
            ad = Ad(f"line {number}", ad.values, "it is not of the form Name = value. Is the file truncated?")
        elif USED.fullmatch(name := attribute[1].lower()):
            ad.values[name] = attribute[2].strip().removeprefix('"').removesuffix('"')
    if ad:
        yield ad._replace(may_be_cut=source.ends_mid_line)


def _json_ads(source: Source) -> Iterator[Ad]:
    for item in read_items(source):
        if isinstance(item.value, dict):
            values = {name.lower(): str(value) for name, value in item.value.items() if value is not None}
            yield Ad(item.place, {name: text for name, text in values.items() if USED.fullmatch(name)})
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
    return EndState.COMPLETED if ad.number("ExitCode") == 0 and not _signalled(ad) else EndState.FAILED
