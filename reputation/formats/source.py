"""The one place that opens input: a path or a stream, plain or compressed, in any usual encoding."""

import bz2
import gzip
import io
import lzma
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import IO, Protocol

from reputation.formats import limits
from reputation.formats.decoding import check_encoding, decode
from reputation.formats.problems import printable
from vomes.errors import Refusal

BLOCK_BYTES = 256 * 1024
EXTENSIONS = re.compile(
    r"(\.(gz|bz2|xz|swf|csv|tsv|psv|txt|log|out|dat|json|jsonl|ndjson|xlsx|sacct|pbs))+$", re.IGNORECASE
)


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Source:
    """A file that can be read from its start any number of times, always a block at a time."""

    def __init__(self, path: Path, name: str, encoding: str | None = None) -> None:
        if encoding:
            check_encoding(encoding)
        self.path = path
        self.name = printable(name)
        self.encoding = encoding or None
        self.size = path.stat().st_size
        self.position = 0
        self.ends_mid_line = False
        self.notes: list[str] = []

    @property
    def stem(self) -> str:
        return EXTENSIONS.sub("", self.name)

    def note(self, text: str) -> None:
        """Record an assumption that the user should hear of."""
        if text not in self.notes:
            self.notes.append(text)

    @cached_property
    def is_workbook(self) -> bool:
        return next(self.blocks(), b"").startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))

    @cached_property
    def head(self) -> str:
        """Return the start of the text, from which its format is told."""
        text = next(self.text(guess_encoding=False), "")
        if not text.strip():
            raise Refusal(
                "The file is empty." if len(text) < 1000 else "The file starts with nothing but blanks."
            )
        if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:4000])) > 8 or text.startswith("%PDF"):
            raise Refusal("This is a binary file, not a log or a table.")
        return text

    def blocks(self) -> Iterator[bytes]:
        unpacked = 0
        with self.path.open("rb") as raw:
            stream = _unpacking(raw)
            while block := _read_block(stream):
                unpacked += len(block)
                self.position = raw.tell()
                _check_size(unpacked, self.position)
                yield block

    def text(self, *, guess_encoding: bool = True) -> Iterator[str]:
        """Yield pieces of text, with every kind of line end turned into a newline.

        Schedulers write UTF-8, with stray bytes in job names, so their readers ask for no guessing.
        """
        newlines = io.IncrementalNewlineDecoder(None, translate=True)
        for piece in decode(self.blocks(), self.encoding, self._note_guess if guess_encoding else None):
            yield newlines.decode(piece)
        yield newlines.decode("", final=True)

    def lines(self, *, guess_encoding: bool = True) -> Iterator[str]:
        """Yield lines without their ends. Sets `ends_mid_line` just before an unfinished last one."""
        rest, count = "", 0
        self.ends_mid_line = False
        for piece in self.text(guess_encoding=guess_encoding):
            lines = (rest + piece).split("\n")
            # A block is shorter than the limit, so only a line carried over can pass it.
            if len(lines[0]) > limits.LINE_CHARACTERS:
                raise Refusal(f"Line {count + 1} is past the limit of {limits.LINE_CHARACTERS:,} characters.")
            rest = lines.pop()
            count += len(lines)
            yield from lines
        if rest := rest.rstrip("\x1a"):  # DOS marked the end of a file so
            self.ends_mid_line = True
            yield rest

    def _note_guess(self, encoding: str) -> None:
        self.note(
            f"The text is not UTF-8 and was read as {encoding}. If names look wrong, name the encoding."
        )


@contextmanager
def open_source(
    file: str | Path | Readable, *, name: str | None = None, encoding: str | None = None
) -> Iterator[Source]:
    """Open a path, `-` for standard input, or a binary stream."""
    if not isinstance(file, str | Path):
        with _spooled(file) as path:
            yield Source(path, name or "", encoding)
    elif file == "-":
        with _spooled(sys.stdin.buffer) as path:
            yield Source(path, name or "", encoding)
    else:
        with _open_path(Path(file)) as stream:
            if stream.seekable():
                yield Source(Path(file), name or Path(file).name, encoding)
            else:  # a pipe, whose name says nothing of its content
                with _spooled(stream) as path:
                    yield Source(path, name or "", encoding)


def _open_path(path: Path) -> IO[bytes]:
    try:
        return path.open("rb")
    except OSError as error:
        raise Refusal(f"The file cannot be read: {error.strerror}.") from None


@contextmanager
def _spooled(stream: Readable) -> Iterator[Path]:
    with NamedTemporaryFile(prefix="vomes-") as copy:
        while block := stream.read(BLOCK_BYTES):
            copy.write(block)
            _check_size(copy.tell(), copy.tell())
        copy.flush()
        yield Path(copy.name)


def _unpacking(raw: io.BufferedReader) -> Readable:
    magic = raw.peek(10)
    if magic.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=raw)
    if re.match(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", magic):
        return bz2.BZ2File(raw)
    if magic.startswith(b"\xfd7zXZ\x00"):
        return lzma.LZMAFile(raw)
    if magic.startswith(b"\x28\xb5\x2f\xfd"):
        raise Refusal("Zstandard is not read. Unpack the file first, or use gzip, bzip2 or xz.")
    return raw


def _read_block(stream: Readable) -> bytes:
    try:
        return stream.read(BLOCK_BYTES)
    except EOFError:
        raise Refusal("The compressed file is truncated: it ends before its data does.") from None
    except (OSError, zlib.error, lzma.LZMAError) as error:
        raise Refusal(f"The file is damaged: {error}.") from None


def _check_size(unpacked: int, packed: int) -> None:
    if unpacked > limits.UNPACKED_BYTES:
        raise Refusal(f"The file is past the limit of {limits.UNPACKED_BYTES // 1024**3} GB. Split it.")
    if unpacked > max(limits.UNPACK_RATIO_FROM, limits.UNPACK_RATIO * packed):
        raise Refusal(
            f"The file unpacks to more than {limits.UNPACK_RATIO} times its size, which is past the limit."
        )
