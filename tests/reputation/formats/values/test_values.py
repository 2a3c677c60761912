import pytest

from reputation.formats.problems import BadValue
from reputation.formats.values.durations import parse_duration
from reputation.formats.values.numbers import parse_number
from reputation.formats.values.times import parse_time
from tests.job_files import NOON


@pytest.mark.parametrize(
    "text",
    [
        "2025-03-14T12:00:00",
        "2025-03-14 17:30:00+05:30",
        "2025-03-14 12:00:00 UTC",
        "2025/3/14 12:00",
        "20250314T120000Z",
        "20250314120000",
        "14.03.2025 12:00",
        "3/14/25 12:00 pm",
        "14-Mar-2025 12:00",
        "March 14th, 2025 at 12:00 PM",
        "Fri, 14 Mar 2025 07:00:00 -0500",
        "Fri Mar 14 12:00:00 2025",
        "Fri Mar 14 12:00:00 UTC 2025",
        "1741953600",
        "1741953600000",
    ],
)
def test_usual_spellings_of_a_time_agree(text):
    assert parse_time(text) == NOON


@pytest.mark.parametrize(
    "text",
    [
        "2025-02-30",
        "12:00",
        "March 2025",
        "14/03/2025 12:00 CST",
        "45730.5",
        "1.74195E+09",
        "03/04/2025",
        "-5",
    ],
)
def test_a_time_that_is_impossible_partial_or_ambiguous_is_not_guessed(text):
    with pytest.raises(BadValue):
        parse_time(text)


@pytest.mark.parametrize(
    "text",
    ["93600", "9.36e4", "93 600", "26:00:00", "1-02:00:00", "1 day, 2:00:00", "26h", "1d 1h 60min", "P1DT2H"],
)
def test_usual_spellings_of_a_duration_agree(text):
    assert parse_duration(text) == 93600


@pytest.mark.parametrize(
    "text", ["inf", "1:75:00", "10:30", "P1M", "3 fortnights", "1_000", "3,600", "1e999"]
)
def test_a_duration_that_is_impossible_or_ambiguous_is_not_guessed(text):
    with pytest.raises(BadValue):
        parse_duration(text)


@pytest.mark.parametrize(
    ("text", "decimal", "number"),
    [
        ("1,5", ".", 1.5),
        ("0,125", ".", 0.125),
        ("1.234", ".", 1.234),
        ("1,234", ",", 1.234),
        ("1.234,5", ".", 1234.5),
        ("1,234,567", ",", 1234567),
    ],
)
def test_decimal_commas_and_thousands_are_told_apart(text, decimal, number):
    assert parse_number(text, decimal) == number
