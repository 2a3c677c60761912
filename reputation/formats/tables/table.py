"""Find a table's header, and give its rows as trimmed text under the caller's own column names."""

import json
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property, lru_cache
from itertools import chain, islice
from typing import NamedTuple

from reputation.formats import limits
from reputation.formats.decoding import UNDECODED
from reputation.formats.json_items import Item, is_json, is_json_lines, read_items
from reputation.formats.problems import BadValue, quoted
from reputation.formats.source import Source
from reputation.formats.tables.columns import Columns
from reputation.formats.tables.delimited import DELIMITERS, split_line, split_rows
from reputation.formats.values.times import DateOrder, find_date_order
from vomes.errors import Refusal

MOST_IGNORED_NAMED = 50
INVISIBLE_PADDING = " \t\n\xa0\u200b\u2009\u202f\u3000"


class Row(NamedTuple):
    place: str  # "line 7", "row 7" or "item 7"
    cells: dict[str, str]  # only the columns that the table has
    headings: Mapping[str, str]  # as the file spells them
    text: str
    problem: str = ""  # why the row as a whole cannot be trusted

    def get(self, column: str) -> str:
        """Return the cell's text, or "". Raises BadValue if the row or the cell is damaged."""
        if self.problem:
            raise BadValue(self.problem)
        value = self.cells.get(column, "")
        if not value.isascii() and UNDECODED.search(value):
            raise BadValue(
                f"{quoted(value)} holds bytes of another encoding; name the encoding", field=column
            )
        return value


class Table:
    """Iterate for the rows that are not empty. Raises Refusal if no header has the required columns."""

    def __init__(self, source: Source, columns: Columns) -> None:
        self.source = source
        self.columns = columns
        # The headings of the columns that were passed over, so far.
        self.ignored: dict[str, None] = {}
        self._date_orders: dict[str, DateOrder | None] = {}

    @cached_property
    def kind(self) -> str:
        if self.source.is_workbook:
            return "xlsx"
        if is_json(self.source):
            return "jsonl" if is_json_lines(self.source) else "json"
        return "tsv" if self._delimiter == "\t" else "csv"

    @cached_property
    def decimal(self) -> str:
        """Return the decimal sign to expect: a comma in a file with semicolons, as spreadsheets write."""
        if self.kind == "xlsx":
            return ""  # its numbers come unmistakably; text such as 3.600 could be from any country
        return "," if self.kind == "csv" and self._delimiter == ";" else "."

    def date_order(self, column: str) -> DateOrder | None:
        """Return the order of day and month that the column proves. This reads the table again."""
        if column not in self._date_orders:
            again = Source(self.source.path, self.source.name, self.source.encoding)
            values = (row.cells.get(column, "") for row in Table(again, self.columns))
            self._date_orders[column] = find_date_order(values)
        return self._date_orders[column]

    def __iter__(self) -> Iterator[Row]:
        if self.kind == "xlsx":
            return self._sheet_rows()
        if self.kind in ("json", "jsonl"):
            return map(self._item_row, read_items(self.source))
        return self._under_header(split_rows(self.source.lines(), self._delimiter), "line", self._delimiter)

    @cached_property
    def _delimiter(self) -> str:
        """Return the delimiter that shows the most columns in any of the first lines."""
        lines = self.source.head.split("\n", limits.ROWS_ABOVE_HEADER + 1)[: limits.ROWS_ABOVE_HEADER + 1]

        def columns_shown(delimiter: str) -> tuple[int, int]:
            rows = (split_line(line, delimiter) for line in lines)
            return max((len(self.columns.locate(cells)), len(cells)) for cells in rows)

        return max(DELIMITERS, key=columns_shown)

    def _item_row(self, item: Item) -> Row:
        row = item_row(item, self.columns)
        if isinstance(item.value, dict) and len(item.value) > len(row.headings):
            self._ignore(item.value, row.headings)
        return row

    def _ignore(self, headings: Iterable[str], used: Mapping[str, str]) -> None:
        unused = (heading for heading in headings if heading and heading not in used.values())
        self.ignored |= dict.fromkeys(islice(unused, max(MOST_IGNORED_NAMED - len(self.ignored), 0)))

    def _sheet_rows(self) -> Iterator[Row]:
        from reputation.formats.tables.workbook import read_sheets  # few imports need the library

        refusals: list[Refusal] = []
        chosen = None
        for name, grid in read_sheets(self.source):
            try:
                rows = self._under_header(grid, "row", ",")
            except Refusal as refusal:
                refusals.append(refusal)
                continue
            if chosen is None:
                chosen = name
                yield from rows
            else:
                self.source.note(f"Only sheet {quoted(chosen)} was read, not {quoted(name)}.")
        if chosen is None:
            raise refusals[0] if refusals else Refusal("The workbook is empty.")

    def _under_header(
        self, grid: Iterator[tuple[int, list[str]]], unit: str, delimiter: str
    ) -> Iterator[Row]:
        top = list(islice(grid, limits.ROWS_ABOVE_HEADER + 1))
        at = self._header_index([cells for _, cells in top])
        headings = _trimmed(top[at][1]) if top else []
        self.columns.check(headings)
        return self._rows(chain(top[at + 1 :], grid), headings, unit, delimiter)

    def _header_index(self, rows: Sequence[list[str]]) -> int:
        """Return the first row that names the most columns. A title may name one by chance."""

        def merit(index: int) -> tuple[int, int]:
            return -len(self.columns.missing(rows[index])), len(self.columns.locate(rows[index]))

        return max(range(len(rows)), key=merit, default=0)

    def _rows(
        self, grid: Iterable[tuple[int, list[str]]], headings: list[str], unit: str, delimiter: str
    ) -> Iterator[Row]:
        positions = self.columns.locate(headings)
        spelled = {column: headings[position] for column, position in positions.items()}
        self._ignore(headings, spelled)
        needed = max(positions.values(), default=-1) + 1
        for number, raw in grid:
            cells = _trimmed(raw)
            if not any(cells) or cells == headings or (cells[0].startswith("# ") and len(cells) < needed):
                continue
            problem = ""
            if any(cells[len(headings) :]):
                problem = (
                    f"it has {len(cells)} values under {len(headings)} headings; is one missing its quotes?"
                )
            elif len(cells) < needed and self._lacks_too_much(positions, len(cells)):
                problem = f"it has {len(cells)} values under {len(headings)} headings; is it truncated?"
            found = {column: cells[at] if at < len(cells) else "" for column, at in positions.items()}
            yield Row(f"{unit} {number}", found, spelled, delimiter.join(raw), problem)

    def _lacks_too_much(self, positions: dict[str, int], count: int) -> bool:
        """Tell whether a short line lacks a required column. People leave off empty last cells."""
        return any(positions[column] >= count for column in self.columns.required)


def item_row(item: Item, columns: Columns) -> Row:
    """Convert a JSON object to a row. A key that is left out is an empty cell."""
    if item.problem or not isinstance(item.value, dict):
        return Row(item.place, {}, {}, item.text, item.problem or "it is not an object with named fields")
    keys = _keys(columns, tuple(item.value))
    cells, problem = {}, ""
    for column, key in keys.items():
        value = item.value[key]
        if column in columns.lists and isinstance(value, list) and all(isinstance(v, str) for v in value):
            value = "\n".join(map(str, value))
        if isinstance(value, list | dict):
            problem = f"{column} holds a list or an object, not a single value"
        elif value is not None:
            cells[column] = value.strip(INVISIBLE_PADDING) if isinstance(value, str) else json.dumps(value)
    if missing := [column for column in columns.required if column not in keys]:
        problem = f"it has no field for {', '.join(missing)}"
    return Row(item.place, cells, keys, item.text, problem)


@lru_cache(maxsize=16)
def _keys(columns: Columns, keys: tuple[str, ...]) -> dict[str, str]:
    return {column: keys[position] for column, position in columns.locate(keys).items()}


def _trimmed(cells: list[str]) -> list[str]:
    return [cell.strip(INVISIBLE_PADDING) for cell in cells]
