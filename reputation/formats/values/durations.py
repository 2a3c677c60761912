"""Lengths of time, in seconds."""

import re

from reputation.formats.problems import BadValue, quoted
from reputation.formats.values.numbers import parse_number, plain_signs

UNITS: dict[str, float] = {
    **dict.fromkeys(("ms", "msec", "millis", "milliseconds"), 0.001),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
    **dict.fromkeys(("m", "min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
    **dict.fromkeys(("d", "day", "days"), 86400),
}
# 26:00:00, Slurm's 1-02:00:00, HTCondor's 1+02:00:00, and Python's "1 day, 2:00:00".
CLOCK = re.compile(
    r"(?:(\d{1,6})(?:[-+:]| days?,? ))?(\d{1,9}):([0-5]?\d):([0-5]\d(?:[.,]\d{1,9})?)", re.ASCII
)
TWO_PARTS = re.compile(r"(\d{1,9}):([0-5]\d(?:\.\d{1,9})?)", re.ASCII)
ISO = re.compile(r"p(\d+d)?(?:t((?:[\d.,]+[hms]){1,3}))?", re.ASCII)
PART = re.compile(r"(\d[\d.,]*) ?([a-z]+)[ ,]*", re.ASCII)


def parse_duration(text: str, *, unit: float = 1, decimal: str = ".", minutes_first: bool = False) -> float:
    """Read `5400`, `1:30:00`, `0-01:30:00`, `1h 30m` or `PT1H30M`.

    A bare number counts `unit` seconds. `10:30` is refused unless the format says that it is `minutes_first`.
    """
    if len(text) > 60:
        raise _unreadable(text)
    if text.isascii() and text.isdigit():
        return int(text) * unit
    spelled = plain_signs(text).lower()
    if clock := CLOCK.fullmatch(spelled):
        days, hours, minutes, seconds = clock.groups("0")
        return int(days) * 86400 + int(hours) * 3600 + int(minutes) * 60 + float(seconds.replace(",", "."))
    if short := TWO_PARTS.fullmatch(spelled):
        if not minutes_first:
            raise BadValue(
                f"{quoted(text)} could be hours and minutes, or minutes and seconds; write H:MM:SS"
            )
        return int(short[1]) * 60 + float(short[2])
    if iso := ISO.fullmatch(spelled):
        spelled = "".join(iso.groups(""))
    parts = PART.findall(spelled)
    if parts and not PART.sub("", spelled) and all(name in UNITS for _, name in parts):
        return sum(parse_number(amount, decimal) * UNITS[name] for amount, name in parts)
    if not re.fullmatch(r"[-+.,]?\d[-+\d.,e '’]*", spelled):
        raise _unreadable(text)
    if (number := parse_number(spelled, decimal)) < 0:
        raise BadValue(f"{quoted(text)} is negative")
    return number * unit


def _unreadable(text: str) -> BadValue:
    return BadValue(f"{quoted(text)} is not a duration; write seconds, H:MM:SS or D-HH:MM:SS")
