"""Rows of text parted by commas, semicolons, tabs or pipes."""

import csv
from collections.abc import Iterable, Iterator

from reputation.formats import limits
from vomes.errors import Refusal

DELIMITERS = ",;\t|"

csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_CHARACTERS))


def split_rows(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    """Yield each row with the number of the line on which it starts."""
    start, size, ran_out = 1, 0, False

    def feed() -> Iterator[str]:
        nonlocal size, ran_out
        for line in lines:
            size += len(line) + 1
            if size > limits.LINE_CHARACTERS + 1:
                raise Refusal(f"Line {start} opens a quotation mark that is not closed.")
            yield line + "\n"
        ran_out = True

    reader = csv.reader(feed(), delimiter=delimiter, skipinitialspace=True)
    for cells in reader:
        if ran_out:
            raise Refusal(f"Line {start} opens a quotation mark that is not closed. Is the file truncated?")
        yield start, cells
        start, size = reader.line_num + 1, 0


def split_line(line: str, delimiter: str) -> list[str]:
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
