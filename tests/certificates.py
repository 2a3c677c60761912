"""Real certificates, made on the spot."""

from datetime import UTC, datetime

from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey


def pem_certificate(subject, issuer="CN=Example CA,DC=org"):
    """Names are in RFC 4514, as `cryptography` reads it."""
    key = Ed25519PrivateKey.generate()
    builder = x509.CertificateBuilder(
        issuer_name=x509.Name.from_rfc4514_string(issuer),
        subject_name=x509.Name.from_rfc4514_string(subject),
        public_key=key.public_key(),
        serial_number=1,
        not_valid_before=datetime(2020, 1, 1, tzinfo=UTC),
        not_valid_after=datetime(2040, 1, 1, tzinfo=UTC),
    )
    return builder.sign(key, None).public_bytes(serialization.Encoding.PEM).decode()
