import io
import zipfile

import openpyxl
import pytest

from reputation.formats.source import open_source
from reputation.formats.tables.columns import Columns
from reputation.formats.tables.table import Table
from reputation.formats.values.numbers import parse_number
from tests.job_files import read, saved, workbook
from vomes.errors import Refusal

COLUMNS = Columns({"weight": []}, required=["weight"])


def test_numbers_are_read_as_they_are_but_text_that_could_be_thousands_is_not():
    with open_source(io.BytesIO(workbook([[], ["weight"], [3.625], ["3.625"]]))) as source:
        table = Table(source, COLUMNS)
        number, text = table
        assert (number.place, parse_number(number.get("weight"), table.decimal)) == ("row 3", 3.625)
        with pytest.raises(Refusal, match="decimals or thousands"):
            parse_number(text.get("weight"), table.decimal)


def test_a_second_sheet_of_the_same_kind_is_not_passed_over_in_silence():
    with open_source(io.BytesIO(workbook([["weight"], [1]], [["weight"], [2]]))) as source:
        assert [row.get("weight") for row in Table(source, COLUMNS)] == ["1"]
        assert source.notes == ["Only sheet 'Sheet' was read, not 'Sheet1'."]


def test_one_far_off_cell_cannot_take_all_memory():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "user"
    with pytest.raises(Refusal, match="4,000,000 cells"):
        read(saved(book))


def test_a_truncated_workbook_and_a_plain_zip_archive_are_told_apart():
    with pytest.raises(Refusal, match="truncated or damaged"):
        read(workbook([["user"]])[:-100])
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr("jobs.csv", "user")
    with pytest.raises(Refusal, match="zip archive"):
        read(content.getvalue())
