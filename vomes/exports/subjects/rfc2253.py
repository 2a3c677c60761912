"""The form of SCIM and LDAP, leaf first: CN=host/ce.example.org,O=Acme\\, Inc.,DC=org

The parser in `cryptography` takes none of the spaces, lower-case names or hex values that real tools write.
"""

import re

from vomes.exports.subjects.names import KIND, Attribute, BadSubject, Subject, attribute, decoded

_ATTRIBUTE = re.compile(rf" *(?P<kind>{KIND}) *= *+(?P<value>(?:\\.|[^\\,;+])*+)(?P<sign>[,;+]|$)")
_PADDED = re.compile(r"((?:\\.|[^\\ ]| +(?=[^ ]))*+) *")
_ESCAPE = re.compile(rb"\\(?:([0-9A-Fa-f]{2})|(.))")
_NEEDS_ESCAPE = re.compile(r"[,+;<>\\]|^[# ]| $")
# Java writes an email as the hex of its DER: a string type, a length and the text.
_DER_STRING = re.compile(r"#(?:0c|13|16)(?:[0-7][0-9a-f]|81[0-9a-f]{2})((?:[0-9a-f]{2})+)", re.IGNORECASE)


def read(text: str) -> Subject:
    parts: list[tuple[Attribute, ...]] = []
    position, sign = 0, ","
    while sign:
        found = _ATTRIBUTE.match(text, position)
        if found is None:
            raise BadSubject(f"needs NAME=value at character {position + 1}; write a comma in a value as \\,")
        leaf = attribute(found["kind"], _unescaped(found["value"]))
        parts.append((leaf, *parts.pop()) if sign == "+" else (leaf,))
        position, sign = found.end(), found["sign"]
    return Subject(tuple(reversed(parts)))


def write(subject: Subject) -> str:
    return ",".join(
        "+".join(f"{kind}={_escaped(value)}" for kind, value in reversed(part))
        for part in reversed(subject.parts)
    )


def _escaped(value: str) -> str:
    return _NEEDS_ESCAPE.sub(r"\\\g<0>", value)


def _unescaped(value: str) -> str:
    value = _PADDED.sub(r"\1", value)
    if not value.startswith("#"):
        return decoded(_ESCAPE.sub(lambda found: found[2] or bytes([int(found[1], 16)]), value.encode()))
    if der := _DER_STRING.fullmatch(value):
        return decoded(bytes.fromhex(der[1]))
    raise BadSubject("has a #hex value that is not text")
