"""CSV that a spreadsheet opens as data, never as formulas."""

import csv
from collections.abc import Iterable, Sequence
from typing import Protocol

FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


class Writable(Protocol):
    def write(self, text: str, /) -> object: ...


def write_csv(out: Writable, header: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Pass numbers as numbers: only text is guarded, so -0.5 stays a number."""
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([_as_text(cell) for cell in row] for row in rows)


def _as_text(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and cell.startswith(FORMULA_STARTS) else cell
