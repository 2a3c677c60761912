"""A distinguished name once it has been parsed, whichever form it came in."""

import hashlib
import re
import unicodedata
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from vomes.errors import Refusal

MOST_CHARACTERS = 2000
OID = r"\d+(?:\.\d+)+"
KIND = rf"(?:[A-Za-z][A-Za-z0-9]*|(?i:OID\.)?{OID})"

# Each attribute under OpenSSL's name, which is the one that grid tools compare, then its other names.
_SPELLINGS = (
    ("C", "2.5.4.6", "countryName"),
    ("CN", "2.5.4.3", "commonName"),
    ("DC", "0.9.2342.19200300.100.1.25", "domainComponent"),
    ("GN", "2.5.4.42", "givenName", "G"),
    ("L", "2.5.4.7", "localityName"),
    ("O", "2.5.4.10", "organizationName"),
    ("OU", "2.5.4.11", "organizationalUnitName"),
    ("SN", "2.5.4.4", "surname"),
    ("ST", "2.5.4.8", "stateOrProvinceName", "S", "SP"),
    ("UID", "0.9.2342.19200300.100.1.1", "userId"),
    ("businessCategory", "2.5.4.15"),
    ("description", "2.5.4.13"),
    ("dnQualifier", "2.5.4.46", "DNQ"),
    ("emailAddress", "1.2.840.113549.1.9.1", "Email", "E"),
    ("generationQualifier", "2.5.4.44"),
    ("initials", "2.5.4.43"),
    ("name", "2.5.4.41"),
    ("organizationIdentifier", "2.5.4.97"),
    ("postalCode", "2.5.4.17"),
    ("pseudonym", "2.5.4.65"),
    ("role", "2.5.4.72"),
    ("serialNumber", "2.5.4.5"),
    ("street", "2.5.4.9", "streetAddress"),
    ("title", "2.5.4.12", "T"),
    ("unstructuredName", "1.2.840.113549.1.9.2"),
)
_KINDS = {spelling.lower(): spellings[0] for spellings in _SPELLINGS for spelling in spellings}
_CONTROLS = {"Cc", "Cf", "Cs", "Zl", "Zp"}
_JOINERS = "\u200c\u200d"  # part of the spelling of Persian and Indic names


class BadSubject(Refusal):
    def __init__(self, cause: str) -> None:
        super().__init__(f"The subject {cause}.", field="subject")
        self.cause = cause


class Attribute(NamedTuple):
    kind: str
    value: str


@dataclass(frozen=True)
class Subject:
    """`parts` run from the root, as in the certificate. Nearly every part has one attribute."""

    parts: tuple[tuple[Attribute, ...], ...]

    @cached_property
    def key(self) -> str:
        """Return a key that ignores case, runs of spaces and order within a part, as X.509 does."""
        parts = [sorted(f"{kind}={_folded(value)}" for kind, value in part) for part in self.parts]
        return hashlib.sha256("\n".join("\t".join(part) for part in parts).encode()).hexdigest()

    @property
    def common_name(self) -> str:
        return next((value for part in reversed(self.parts) for kind, value in part if kind == "CN"), "")


def known_kind(spelling: str) -> str | None:
    spelling = spelling.lower().removeprefix("oid.")
    return _KINDS.get(spelling) or (spelling if re.fullmatch(OID, spelling, re.ASCII) else None)


def attribute(spelling: str, value: str) -> Attribute:
    """Return the attribute, refusing text that could break out of a line of a grid-mapfile."""
    kind = known_kind(spelling)
    if kind is None:
        raise BadSubject(f"has an unknown attribute, {spelling[:40]!r}")
    check_characters(value)
    if not value.strip():
        raise BadSubject(f"has no value for {kind}")
    return Attribute(kind, value)


def check_characters(text: str) -> None:
    if '"' in text:
        raise BadSubject("holds a double quote, which site tools cannot read")
    if text.endswith("\\"):
        raise BadSubject("has a trailing backslash, which site tools cannot read")
    if not text.isprintable() and any(_is_control(letter) for letter in text):
        raise BadSubject("holds a control character or a line break")


def decoded(value: bytes) -> str:
    try:
        return value.decode()
    except UnicodeDecodeError:
        raise BadSubject("has escaped bytes that are not UTF-8") from None


def _is_control(letter: str) -> bool:
    return unicodedata.category(letter) in _CONTROLS and letter not in _JOINERS


def _folded(value: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", value).casefold().split())
