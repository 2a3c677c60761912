"""A subject from whatever a person has at hand: either form, or the certificate itself."""

import re

from cryptography import x509

from vomes.errors import Refusal
from vomes.exports.subjects import rfc2253, slash
from vomes.exports.subjects.names import MOST_CHARACTERS, BadSubject, Subject, attribute, check_characters

_OPENSSL_LABEL = re.compile(r"^(subject|issuer) ?[=:] *", re.IGNORECASE)
# OpenSSL's default output has the commas of RFC 2253 and the opposite order.
_ROOT_FIRST = re.compile(r"(C|DC|O) ?=.*(?<!\\), CN ?=(?!.*, (C|DC|O) ?=)")


def read_subject(text: str) -> Subject:
    if len(text) > MOST_CHARACTERS:
        raise BadSubject(f"is longer than {MOST_CHARACTERS:,} characters")
    text = _OPENSSL_LABEL.sub("", _trimmed(text))
    check_characters(text)
    if text.startswith("/"):
        return _short_enough(slash.read(text))
    if "=" not in text:
        raise BadSubject("should look like /DC=org/O=Acme/CN=Ann Lee or CN=Ann Lee,O=Acme,DC=org")
    if _ROOT_FIRST.match(text):
        raise BadSubject(
            "could be read in either order. Give the slash form, "
            "which openssl x509 -noout -subject -nameopt compat prints"
        )
    return _short_enough(rfc2253.read(text))


def is_pem(text: str) -> bool:
    return "-----BEGIN" in text or "PRIVATE KEY" in text


def read_certificate(pem: str) -> tuple[Subject, Subject]:
    """Return the subject and issuer of the first certificate, without checking its signature."""
    if "PRIVATE KEY" in pem:
        raise Refusal(
            "This holds a private key, which was not stored. Paste only the certificate.", field="subject"
        )
    try:
        certificate = x509.load_pem_x509_certificate(pem.encode())
        return _from_name(certificate.subject), _from_name(certificate.issuer)
    except (ValueError, x509.InvalidVersion):
        raise Refusal(
            "This is not a whole PEM certificate. Paste all from its BEGIN line to its END line.",
            field="subject",
        ) from None


def _from_name(name: x509.Name) -> Subject:
    if not name.rdns:
        raise BadSubject("is empty in this certificate")
    parts = (
        tuple(attribute(each.oid.dotted_string, _as_text(each.value)) for each in part) for part in name.rdns
    )
    return _short_enough(Subject(tuple(parts)))


def _as_text(value: str | bytes) -> str:
    if isinstance(value, bytes):
        raise BadSubject("has a value that is not text")
    return value


def _trimmed(text: str) -> str:
    """Strip the padding, but keep a last space that RFC 2253 has escaped."""
    trimmed = text.strip()
    keeps_space = not trimmed.startswith("/") and trimmed.endswith("\\") and text.lstrip() != trimmed
    return text.lstrip()[: len(trimmed) + keeps_space]


def _short_enough(subject: Subject) -> Subject:
    """Refuse a subject that its escapes would make too long to read back."""
    if max(len(slash.write(subject)), len(rfc2253.write(subject))) > MOST_CHARACTERS:
        raise BadSubject(f"is longer than {MOST_CHARACTERS:,} characters")
    return subject
