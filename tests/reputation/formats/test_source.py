import bz2
import gzip
import lzma

import pytest

from reputation.formats import limits, source
from reputation.formats.problems import BadRow
from tests.job_files import read, row, swf, swf_line, table
from vomes.errors import Refusal

TEXT = table(row(1, "Zoë Müller"), row(2, "007"))
PACKERS = [gzip.compress, bz2.compress, lzma.compress]


def users(content, **options):
    return [job.user for job in read(content, **options)]


@pytest.mark.parametrize("pack", PACKERS)
def test_compression_is_told_by_content_and_joined_files_are_read_whole(pack):
    assert users(pack(TEXT.encode()) * 2) == ["Zoë Müller", "007"] * 2


@pytest.mark.parametrize("pack", PACKERS)
def test_a_truncated_archive_is_refused(pack):
    with pytest.raises(Refusal, match="truncated"):
        read(pack(TEXT.encode())[:-6])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encoding_and_line_ends_make_no_difference(encoding, line_end):
    assert users(TEXT.replace("\n", line_end).encode(encoding)) == ["Zoë Müller", "007"]


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
def test_the_first_accent_may_come_late_and_at_the_edge_of_a_block(encoding, monkeypatch):
    text = table(*(row(number) for number in range(20)), row(99, "Zoë"))
    monkeypatch.setattr(source, "BLOCK_BYTES", text.index("ë") + 1)
    assert users(text.encode(encoding))[-1] == "Zoë"


def test_a_code_page_is_recognised_from_enough_text():
    names = ["Александр Иванов", "Мария Петрова", "Дмитрий Соколов", "Елена Кузнецова", "Сергей Васильев"]
    assert users(table(*(row(user=name) for name in names)).encode("cp1251")) == names


def test_a_code_page_that_cannot_be_told_has_to_be_named():
    content = table(row(user="Łukasz")).encode("cp1250")
    with pytest.raises(Refusal, match="--encoding"):
        read(content)
    assert users(content, encoding="cp1250") == ["Łukasz"]


def test_a_stray_byte_spoils_only_the_name_that_holds_it():
    first, second = read(table(row(1, "Zoë Müller"), row(2, "X")).encode().replace(b"X", b"\xe9"))
    assert first.user == "Zoë Müller"
    assert isinstance(second, BadRow)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (gzip.compress(b"\n", mtime=0), "empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), "binary"),
        (b"Dear all,\nthe cluster is down.\n", "not recognised"),
        (b"APEL-individual-job-message: v0.3\nSite: X\n%%\n", "APEL records.*neither an outcome"),
        (b"[" * 100_000, "nested past the limit"),
        (b'[{"user": ' + b"[" * 40 + b"]" * 40 + b"}]", "nested past the limit"),
        (table("x" * (limits.LINE_CHARACTERS + 1)).encode(), "Line 2 is past the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_is_refused_with_the_cause(content, cause):
    with pytest.raises(Refusal, match=cause):
        read(content)


def test_a_file_that_unpacks_out_of_all_proportion_is_refused():
    filler = gzip.compress((";" + " " * 99_998 + "\n").encode() * 10)
    with pytest.raises(Refusal, match="500 times its size"):
        read(gzip.compress(swf(swf_line()).encode()) + filler * 100)


def test_a_file_past_the_unpacked_size_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2000)
    with pytest.raises(Refusal, match="past the limit"):
        read(gzip.compress(table(*[row()] * 100).encode()))
