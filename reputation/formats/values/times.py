"""Dates and times, as epoch seconds."""

import re
from collections.abc import Iterable
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from enum import StrEnum
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from reputation.formats.problems import BadValue, quoted
from reputation.formats.values.numbers import parse_number, plain_signs
from vomes.errors import Refusal


class DateOrder(StrEnum):
    DAY_FIRST = "day-first"
    MONTH_FIRST = "month-first"


class AmbiguousDate(BadValue):
    """Day and month cannot be told apart."""


MONTHS = "january february march april may june july august september october november december"
MONTH_NUMBERS = {
    name[:length]: number for number, name in enumerate(MONTHS.split(), 1) for length in (3, 4, len(name))
}
ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d($|[T ]\d\d:)|(19|20)\d{6}($|T)", re.ASCII)
CLOCK = re.compile(
    r"(?:,? (?:at )?|t|_)(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,]\d+)?)?"
    r" ?(?:(?P<half>[ap])\.?m\b\.?)? ?(?P<utc>z|utc|gmt)? ?(?P<offset>[-+]\d\d?(?::?[0-5]\d)?(?!\d))?",
    re.ASCII,
)
WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)(?!\d)", re.ASCII)
YEAR_FIRST = re.compile(r"(\d{4})[-/.] ?(\d\d?)[-/.] ?(\d\d?)", re.ASCII)
DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
NAMED_MONTH = (
    re.compile(DAY + r"[-/. ]+(?P<month>[a-z]+)[-/., ]+(?P<year>\d{4}|\d\d)", re.ASCII),
    re.compile(r"(?P<month>[a-z]+)[-/. ]+" + DAY + r"[-/, ]+(?P<year>\d{4})", re.ASCII),
)


def parse_zone(name: str) -> tzinfo:
    try:
        return ZoneInfo(name)
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise Refusal(
            f"There is no time zone named {quoted(name)}. Use a name such as Europe/Paris.", field="timezone"
        ) from None


def parse_time(text: str, zone: tzinfo = UTC, order: DateOrder | None = None) -> float:
    """Read ISO 8601, epoch seconds or milliseconds, or a usual spelling. `zone` is the default."""
    spelled = plain_signs(text)
    try:
        if len(spelled) > 60:
            raise ValueError
        moment = _iso(spelled)
        if moment is None and re.fullmatch(r"\d+([.,]\d+)?([eE]\+?\d+)?", spelled):
            return _epoch(spelled)
        moment = moment or _spelled_out(" ".join(spelled.lower().split()), order)
        return (moment if moment.tzinfo else moment.replace(tzinfo=zone)).timestamp()
    except (ValueError, OverflowError):
        raise BadValue(f"{quoted(text)} is not a date and time; write it as 2025-03-14 09:30:00") from None


def find_date_order(values: Iterable[str]) -> DateOrder | None:
    """Return the order that a day past the 12th proves, or None if neither or both are proved."""
    proved = set()
    for value in values:
        if date := YEAR_LAST.match(value):
            if int(date[1]) > 12 >= int(date[3]):
                proved.add(DateOrder.DAY_FIRST)
            elif int(date[3]) > 12 >= int(date[1]):
                proved.add(DateOrder.MONTH_FIRST)
    return proved.pop() if len(proved) == 1 else None


def _iso(text: str) -> datetime | None:
    if ISO_DATE.match(text):
        with suppress(ValueError):
            return datetime.fromisoformat(text)
    if re.fullmatch(r"(19|20)\d{12}", text):
        return datetime.fromisoformat(f"{text[:8]}T{text[8:]}")
    return None


def _epoch(text: str) -> float:
    if re.fullmatch(r"\d[.,]\d{1,7}[eE].*", text) and parse_number(text) > 1e8:
        raise BadValue(f"{quoted(text)} was rounded by a spreadsheet; export the column with all its digits")
    number = float(text.replace(",", "."))
    if 20_000 < number < 80_000:
        raise BadValue(f"{quoted(text)} looks like a spreadsheet's day number; format the column as a date")
    # As seconds, these would be after the year 5000.
    return number / 1000 if number > 1e11 else number


def _spelled_out(text: str, order: DateOrder | None) -> datetime:
    text = WEEKDAY.sub("", text)
    clock = CLOCK.search(text)
    if clock is None:
        return datetime(*_date(text, order))  # noqa: DTZ001
    year, month, day = _date(f"{text[: clock.start()]} {text[clock.end() :].strip()}".strip(), order)
    hour = int(clock["hour"])
    if clock["half"]:
        if not 1 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + (12 if clock["half"] == "p" else 0)
    zone = _offset(clock["offset"]) if clock["offset"] else UTC if clock["utc"] else None
    return datetime(year, month, day, hour, int(clock["minute"]), int(clock["second"] or 0), tzinfo=zone)


def _offset(text: str) -> tzinfo:
    digits = text[1:].replace(":", "")
    hours, minutes = (digits[:-2], digits[-2:]) if len(digits) > 2 else (digits, "0")
    offset = timedelta(hours=int(hours), minutes=int(minutes))
    return timezone(-offset if text[0] == "-" else offset)


def _date(text: str, order: DateOrder | None) -> tuple[int, int, int]:
    if date := YEAR_FIRST.fullmatch(text):
        return int(date[1]), int(date[2]), int(date[3])
    if date := YEAR_LAST.fullmatch(text):
        first, second = int(date[1]), int(date[3])
        if order is None and first != second and max(first, second) <= 12:
            raise AmbiguousDate(
                f"in {quoted(text)} day and month cannot be told apart; "
                "choose their order (--date-order day-first or month-first)"
            )
        month_first = order is DateOrder.MONTH_FIRST if order else second > 12
        return (_year(date[4]), first, second) if month_first else (_year(date[4]), second, first)
    for pattern in NAMED_MONTH:
        if (date := pattern.fullmatch(text)) and date["month"] in MONTH_NUMBERS:
            return _year(date["year"]), MONTH_NUMBERS[date["month"]], int(date["day"])
    raise ValueError


def _year(text: str) -> int:
    year = int(text)
    return year if len(text) == 4 else year + (2000 if year < 70 else 1900)
