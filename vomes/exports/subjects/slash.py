"""The slash form of grid tools: /DC=org/O=Acme, Inc./CN=host\\/ce.example.org"""

import re

from vomes.exports.subjects.names import KIND, Attribute, BadSubject, Subject, attribute, decoded, known_kind

# Older tools leave the slash of host/ce.example.org bare, so only one before NAME= starts a part.
_ESCAPE_OR_START = re.compile(rf"\\.|(?P<sign>[/+])(?P<kind>{KIND})=")
_ESCAPE = re.compile(rb"\\(?:x([0-9A-Fa-f]{2})|([/+\\]))")
_NEEDS_ESCAPE = re.compile(rf"[^ -~]|[/\\]| $|\+(?={KIND}=)")
_ANY_SIGN = re.compile(r"[^ -~]|[/\\+]| $")


def read(text: str) -> Subject:
    starts = [found for found in _ESCAPE_OR_START.finditer(text) if _starts_attribute(found)]
    if not starts or starts[0].start() > 0:
        raise BadSubject("does not start with an attribute, such as /DC=org")
    parts: list[tuple[Attribute, ...]] = []
    for start, end in zip(starts, [*(later.start() for later in starts[1:]), len(text)], strict=True):
        found = attribute(start["kind"], _unescaped(text[start.end() : end]))
        parts.append((*parts.pop(), found) if start["sign"] == "+" else (found,))
    return Subject(tuple(parts))


def write(subject: Subject) -> str:
    return _written(subject, _NEEDS_ESCAPE, "\\")


def spellings(written: str) -> list[str]:
    """Return each way in which a site's tools may spell a subject that `write` gave. Most have only one.

    ARC compares with \\/ and \\+ in a value, Globus needs that backslash doubled, and old OpenSSL has none.
    """
    if "\\/" not in written and "+" not in written:
        return [written]
    subject = read(written)
    found = [_written(subject, _ANY_SIGN, before_sign) for before_sign in ("\\", "\\\\", "")]
    try:
        # Without escapes, a value such as "x/CN=Eve" would spell someone else's subject.
        is_bare_safe = read(found[-1]) == subject
    except BadSubject:
        is_bare_safe = False
    return list(dict.fromkeys([written, *(found if is_bare_safe else found[:-1])]))


def _written(subject: Subject, needs_escape: re.Pattern[str], before_sign: str) -> str:
    def escape(found: re.Match[str]) -> str:
        if found[0] in "/+":
            return before_sign + found[0]
        return "".join(f"\\x{byte:02X}" for byte in found[0].encode())

    return "".join(
        "/" + "+".join(f"{kind}={needs_escape.sub(escape, value)}" for kind, value in part)
        for part in subject.parts
    )


def _starts_attribute(found: re.Match[str]) -> bool:
    return found["sign"] == "/" or (found["sign"] == "+" and known_kind(found["kind"]) is not None)


def _unescaped(value: str) -> str:
    return decoded(_ESCAPE.sub(lambda found: found[2] or bytes([int(found[1], 16)]), value.encode()))
