"""Bytes to text, for files that may not say how they are encoded."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator

from vomes.errors import Refusal

MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "cp950"]
LEAST_COHERENCE = 0.3
WORD_BEYOND_ASCII = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]*")
# Western text has an accent here and there. Other scripts, misread, give runs of them, or signs in words.
NOT_WESTERN = re.compile(r"[^\x00-\x7f]{4}|[\udc80-\udcff]|[¡-³¹-¿×÷][A-Za-zÀ-ÿ]|[A-Za-zÀ-ÿ][£¥³¹¼-¿]")
DECODED_BEYOND_ASCII = re.compile(r"[^\x00-\x7f\udc80-\udcff]")
UNDECODED = re.compile(r"[\udc80-\udcff]")


def check_encoding(name: str) -> None:
    try:
        b"vomes-08".decode(name, "surrogateescape")
    except UnicodeDecodeError:
        pass
    except (LookupError, ValueError):
        raise Refusal(f"There is no text encoding named {name!r}.", field="encoding") from None


def marked_encoding(start: bytes) -> str | None:
    for mark, name in MARKS:
        if start.startswith(mark):
            return name
    even, odd = start[0:200:2], start[1:200:2]
    if odd.count(0) > len(odd) / 2 and 0 not in even:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 and 0 not in odd:
        return "utf-16-be"
    return None


def decode(
    blocks: Iterable[bytes], encoding: str | None, on_guess: Callable[[str], None] | None
) -> Iterator[str]:
    """Read UTF-8 unless marked or told otherwise. With `on_guess`, try code pages when it is not that.

    A byte that fits nothing becomes a lone surrogate, so it spoils only the value that holds it.
    """
    decoder = None
    for block in blocks:
        if decoder is None:
            encoding = marked_encoding(block) or encoding
            decoder = _decoder(encoding or "utf-8")
        held_back = decoder.getstate()[0]
        text = _decode(decoder, block)
        if encoding is None and on_guess and not text.isascii():
            encoding = "utf-8"
            if len(UNDECODED.findall(text)) > len(DECODED_BEYOND_ASCII.findall(text)):
                encoding = _guess_code_page(held_back + block)
                on_guess(encoding)
                decoder = _decoder(encoding)
                text = _decode(decoder, held_back + block)
        yield text
    if decoder:
        yield _decode(decoder, b"", final=True)


def _decoder(encoding: str) -> codecs.IncrementalDecoder:
    return codecs.getincrementaldecoder(encoding)("surrogateescape")


def _decode(decoder: codecs.IncrementalDecoder, block: bytes, *, final: bool = False) -> str:
    try:
        # Files that were joined keep their byte-order marks in the middle.
        return decoder.decode(block, final).replace("\ufeff", "")
    except UnicodeError:
        raise Refusal("The text is truncated, damaged or in another encoding than it claims.") from None


def _guess_code_page(block: bytes) -> str:
    """Guess from the words beyond ASCII only: English headings fit every code page."""
    sample = b" ".join(WORD_BEYOND_ASCII.findall(block)[:2000])
    if not NOT_WESTERN.search(sample.decode("cp1252", "surrogateescape")):
        return "cp1252"
    from charset_normalizer import from_bytes  # slow to load, and seldom needed

    matches = from_bytes(sample, cp_isolation=CODE_PAGES)
    likely = [match for match in matches if match.coherence >= LEAST_COHERENCE]
    if len(likely) != 1:
        raise Refusal(
            "The text is not UTF-8, and its code page cannot be told. "
            "Save it as UTF-8, or name the encoding (--encoding cp1251, for example).",
            field="encoding",
        )
    return likely[0].encoding
