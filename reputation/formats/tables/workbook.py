"""The sheets of an xlsx workbook, with every cell as text."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, time, timedelta

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from reputation.formats import limits
from reputation.formats.source import BLOCK_BYTES, Source
from vomes.errors import Refusal

CELL_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{0,9})(\d{1,18})""")
CELL = re.compile(rb"<(?:\w+:)?c[\s>]")
STRING_COUNT = re.compile(rb"""uniqueCount\s*=\s*["'](\d{1,30})""")
TOO_LARGE = (
    f"The workbook is past the limit of {limits.WORKBOOK_CELLS:,} cells a sheet "
    f"or {limits.WORKBOOK_BYTES // limits.MB} MB unpacked. Save it as CSV."
)


def read_sheets(source: Source) -> Iterator[tuple[str, Iterator[tuple[int, list[str]]]]]:
    """Yield each visible sheet's name and numbered rows."""
    content = _load(source)
    with _refusing_damage():
        _check_size(content)
        content.seek(0)
        workbook = CalamineWorkbook.from_filelike(content)
    for about in workbook.sheets_metadata:
        if about.visible == SheetVisibleEnum.Visible:
            with _refusing_damage():
                sheet = workbook.get_sheet_by_name(about.name)
            if sheet.start is not None:
                yield about.name, _rows(sheet)


def _rows(sheet: CalamineSheet) -> Iterator[tuple[int, list[str]]]:
    with _refusing_damage():
        for number, cells in enumerate(sheet.iter_rows(), 1):
            yield number, [_text(cell) for cell in cells]


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).lower()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() else _unmistakable(cell)
    if isinstance(cell, timedelta):
        return f"{cell.total_seconds():.4f} s"
    return cell.isoformat() if isinstance(cell, date | time) else str(cell)


def _unmistakable(number: float) -> str:
    """Write 1.234 as 1.2340, so that it cannot be read as thousands."""
    return f"{number:.4f}" if re.fullmatch(r"-?\d+\.\d{3}", str(number)) else str(number)


def _load(source: Source) -> io.BytesIO:
    content = io.BytesIO()
    for block in source.blocks():
        if content.write(block) and content.tell() > limits.WORKBOOK_BYTES:
            raise Refusal(TOO_LARGE)
    if bytes(content.getbuffer()[:2]) != b"PK":
        raise Refusal("This is an old or password-protected Office file. Save it as xlsx or CSV.")
    return content


def _check_size(content: io.BytesIO) -> None:
    with zipfile.ZipFile(content) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            raise Refusal(
                "This is a zip archive, not an xlsx workbook. Unpack it, or save it as xlsx or CSV."
            )
        if sum(part.file_size for part in archive.infolist()) > limits.WORKBOOK_BYTES:
            raise Refusal(TOO_LARGE)
        for part in archive.infolist():
            if _cells_needed(archive, part) > limits.WORKBOOK_CELLS:
                raise Refusal(TOO_LARGE)


def _cells_needed(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> int:
    """Count the cells that the library would allocate: the whole rectangle, however empty."""
    height = width = cells = strings = 0
    tail = b""
    with archive.open(part) as stream:
        while block := stream.read(BLOCK_BYTES):
            text, tail = tail + block, block[-100:]
            addresses = CELL_ADDRESS.findall(text)
            height = max([height, *(int(row) for _, row in addresses)])
            width = max([width, *map(_column_number, {letters for letters, _ in addresses})])
            strings = max([strings, *map(int, STRING_COUNT.findall(text))])
            cells += len(CELL.findall(block))
    return max(height * max(width, 1), cells, strings)


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters.upper())))


@contextmanager
def _refusing_damage() -> Iterator[None]:
    known = (CalamineError, zipfile.BadZipFile, zlib.error, OSError, EOFError, ValueError, RuntimeError)
    try:
        yield
    except BaseException as error:
        # A panic in the library's Rust code arrives as an exception that cannot be imported.
        if isinstance(error, (*known, OverflowError)) or type(error).__name__ == "PanicException":
            raise Refusal("The workbook is truncated or damaged.") from None
        raise
