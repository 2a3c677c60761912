"""The entries of LDIF (RFC 2849), with the comments and the closing result that `ldapsearch` adds."""

import base64
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from reputation.formats.problems import quoted
from reputation.formats.source import Source
from vomes.errors import Refusal

# A name, options such as ;lang-sv, and : for text, :: for base64 or :< for a URL, which is never fetched.
ATTRIBUTE = re.compile(r"([\w.-]+)(?:;[\w;=*.-]*)?:([:<]?)\s*(.*)", re.ASCII | re.DOTALL)
# What ldapsearch says on standard error, which people often save along with the rest.
CHATTER = re.compile(r"SASL[ /]|Enter LDAP Password:")


class LdifEntry(NamedTuple):
    line: int
    attributes: dict[str, list[str]]  # by name in lower case


def recognises(source: Source) -> bool:
    return re.search(r"^(dn::? ?\S|# extended LDIF)", source.head, re.MULTILINE | re.IGNORECASE) is not None


def read(source: Source) -> Iterator[LdifEntry]:
    """Yield each entry. Raises Refusal if the search that wrote the file did not finish."""
    start, attributes = 0, defaultdict[str, list[str]](list)
    for number, line in _unfolded(source):
        if line.startswith("#") or CHATTER.match(line) or not line.strip():
            continue
        name, value = _attribute(number, line)
        if name == "dn":
            if start:
                yield LdifEntry(start, attributes)
            start, attributes = number, defaultdict(list)
        elif name == "result" and re.match(r"[1-9]\d* ", value):
            raise Refusal(
                f"ldapsearch stopped early, with {quoted(value)}. "
                "For a size limit, have it fetch pages: -E pr=500/noprompt."
            )
        attributes[name].append(value)
    if start:
        yield LdifEntry(start, attributes)


def _unfolded(source: Source) -> Iterator[tuple[int, str]]:
    """Yield each line with its number, joined with the lines that continue it after a leading space.

    Spaces at a line's end are dropped: a terminal adds them, and no login or email holds one.
    """
    start, parts = 0, list[str]()
    for number, line in enumerate(map(str.rstrip, source.lines()), 1):
        if line.startswith(" ") and parts and parts[0]:
            parts.append(line[1:])
            continue
        yield start, "".join(parts)
        start, parts = number, [line]
    yield start, "".join(parts)


def _attribute(number: int, line: str) -> tuple[str, str]:
    if not (match := ATTRIBUTE.fullmatch(line.strip())):
        raise Refusal(f"Line {number} is not LDIF: {quoted(line)}.")
    name, kind, value = match.groups()
    if kind != ":":
        return name.lower(), "" if kind else value
    try:
        return name.lower(), base64.b64decode(value, validate=True).decode(errors="surrogateescape").strip()
    except ValueError:
        raise Refusal(f"Line {number} is not base64. Is the file truncated?") from None
