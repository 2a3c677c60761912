"""A grid-mapfile. Its local accounts are often pools or shared, so they do not tell who a person is."""

import re
from collections.abc import Iterator

from committees.rosters.formats.entries import ListedCertificate, MemberEntry, parse_subject
from reputation.formats.problems import BadRow, BadValue
from reputation.formats.source import Source

STARTS_WITH_SUBJECT = re.compile(r'"?/[\w.]+=|"[\w.]+=')
LINE = re.compile(r'(?:"(?P<quoted>.*)"|(?P<bare>[^"\s]+))(?:\s+[\w.@$-]+(?:, ?[\w.@$-]+)*)?(?:\s+#[^"]*)?')


def recognises(source: Source) -> bool:
    lines = (line.strip() for line in source.head.split("\n"))
    first = next((line for line in lines if line and not line.startswith("#")), "")
    return STARTS_WITH_SUBJECT.match(first) is not None


def read(source: Source) -> Iterator[MemberEntry | BadRow]:
    for number, line in enumerate(source.lines(), 1):
        text = line.strip()
        if text and not text.startswith("#"):
            try:
                yield MemberEntry(f"line {number}", text, certificates=(_certificate(text),))
            except BadValue as problem:
                yield BadRow.of(problem, f"line {number}", text)


def _certificate(text: str) -> ListedCertificate:
    found = LINE.fullmatch(text)
    if found is None:
        raise BadValue('it is not "DN" and an account; is it truncated, or missing its quotes?')
    # Globus's spelling doubles the backslash before a slash or a plus.
    subject = re.sub(r"\\\\([/+])", r"\\\1", found["quoted"] or found["bare"] or "")
    return ListedCertificate(parse_subject(subject, "dn"))
