"""Real certificates made on the spot, members who hold one, and what each feed says of them."""

from datetime import UTC, datetime
from xml.etree import ElementTree

from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.test import Client

from tests.api import make_secret
from vomes.exports.models import Certificate
from vomes.exports.subjects import slash
from vomes.exports.subjects.reading import read_subject

INDIGO = "urn:indigo-dc:scim:schemas:IndigoUser"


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


def give_certificate(member, subject, issuer="/CN=CA", status="confirmed", only_vo=None):
    certificate = Certificate.of(member, read_subject(subject), read_subject(issuer))
    certificate.status, certificate.only_vo = status, only_vo
    certificate.save()
    return certificate


def site_client(**binding):
    return Client(headers={"Authorization": f"Bearer {make_secret('export', **binding)}"})


def soap_call(argument=""):
    return (
        '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>'
        f"<getGridmapUsers>{argument}</getGridmapUsers></s:Body></s:Envelope>"
    )


def voms_path(vo, secret):
    return f"/sites/{secret}/voms/{vo.slug}/services/VOMSCompatibility"


def subjects_in_soap(response):
    assert response.status_code == 200
    array = ElementTree.fromstring(response.content).find("*/getGridmapUsersResponse/getGridmapUsersReturn")
    return [each.text for each in array.findall("getGridmapUsersReturn")]


def exported(vo):
    """The subjects that sites are given, after checking that every feed gives the same."""
    site, voms = site_client(vo=vo), voms_path(vo, make_secret("export", vo=vo))
    gridmap = site.get(f"/vo/{vo.slug}/grid-mapfile")
    assert gridmap.status_code == 200
    subjects = [line.split('"')[1] for line in gridmap.text.splitlines()]
    assert subjects_in_soap(Client().get(voms, {"method": "getGridmapUsers"})) == subjects
    assert subjects_in_soap(Client().post(voms, soap_call(), content_type="text/xml")) == subjects
    users = site.get("/scim/v2/Users").json()["Resources"]
    in_scim = [each["subjectDn"] for user in users for each in user[INDIGO]["certificates"]]
    spelled = [slash.spellings(slash.write(read_subject(subject))) for subject in in_scim]
    assert set().union(*spelled) == set(subjects)
    return subjects
