import shutil
import subprocess
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.certificates import pem_certificate
from vomes.errors import Refusal
from vomes.exports.subjects import rfc2253, slash
from vomes.exports.subjects.names import Attribute, Subject
from vomes.exports.subjects.reading import read_certificate, read_subject

AWKWARD = st.sampled_from([*"/\\+,;=#<> 'é李", "/CN=", "+O=", ", CN=", "\\x41", "\\2C"])
VALUES = (
    st.lists(AWKWARD | st.characters(categories=["L", "N"]), min_size=1, max_size=8)
    .map("".join)
    .filter(lambda value: value.strip() and not value.endswith("\\"))
)
ATTRIBUTES = st.builds(Attribute, st.sampled_from(["CN", "O", "DC", "emailAddress", "1.3.6.1.4"]), VALUES)
PARTS = st.lists(ATTRIBUTES, min_size=1, max_size=2).map(tuple)
SUBJECTS = st.lists(PARTS, min_size=1, max_size=4).map(tuple).map(Subject)


@settings(max_examples=200)
@given(SUBJECTS)
@pytest.mark.slow
def test_a_subject_goes_through_both_forms_and_back(subject):
    in_slashes = slash.write(subject)
    in_commas = rfc2253.write(read_subject(in_slashes))
    assert read_subject(in_commas) == subject
    assert in_slashes.isascii()
    assert in_slashes.isprintable()


@settings(max_examples=200)
@given(st.lists(AWKWARD | st.sampled_from(["CN=", '"', "\n", "\\x0a", "\\ff", "\udc80", "a"])).map("".join))
def test_any_text_is_refused_or_fits_on_a_line_of_a_grid_mapfile(text):
    with suppress(Refusal):
        written = slash.write(read_subject(text))
        assert '"' not in written
        assert written.isprintable()
        assert not written.endswith("\\")


@pytest.mark.parametrize(
    ("in_slashes", "in_commas"),
    [
        (r"/DC=org/O=Acme, Inc./CN=host\/ce.example.org", r"CN=host/ce.example.org,O=Acme\, Inc.,DC=org"),
        (r"/C=FR/CN=Ren\xC3\xA9e O'Neil", "CN=Renée O'Neil,C=FR"),
        ("/O=R+D/UID=7+CN=Ann", r"CN=Ann+UID=7,O=R\+D"),
    ],
)
def test_each_form_converts_to_the_other(in_slashes, in_commas):
    assert rfc2253.write(read_subject(in_slashes)) == in_commas
    assert slash.write(read_subject(in_commas)) == in_slashes


@pytest.mark.parametrize(
    "spelling",
    [
        "/c=fr/cn=HOST/RENÉE/Email=R@x.org",
        " subject= /C=FR/CN=host/Renée/E=r@x.org\n",
        r"EMAILADDRESS=r@x.org, CN = host/Ren\C3\A9e , C=FR",
        "1.2.840.113549.1.9.1=#16077240782e6f7267,CN=host/Rene\u0301e,C=FR",
    ],
)
def test_spellings_of_one_subject_match(spelling):
    plain = read_subject(r"/C=FR/CN=host\/Ren\xC3\xA9e/emailAddress=r@x.org")
    assert read_subject(spelling).key == plain.key
    assert read_subject("/C=FR/CN=host/Renee/emailAddress=r@x.org").key != plain.key


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('/CN=Ann" root', "double quote"),
        (r"/CN=Ann\x22 root", "double quote"),
        (r"CN=Ann\22", "double quote"),
        ("/CN=Ann\n/CN=Bob", "control character"),
        (r"/CN=Ann\x0A", "control character"),
        ("/CN=Ann\u202e", "control character"),
        ("/CN=Ann\\", "trailing backslash"),
        (r"/CN=Ann\x5C/O=Acme", "trailing backslash"),
        (r"/CN=Ren\xE9e", "not UTF-8"),
        ("/CN=/O=Acme", "no value for CN"),
        ("/XY=1/CN=Ann", "unknown attribute, 'XY'"),
        ("/home/ann", "does not start with an attribute"),
        ("Ann Lee", "should look like"),
        ("CN=Ann,O=Acme, Inc.,C=US", "write a comma"),
        ("C = SE, O = Acme, CN = Ann", "either order"),
        ("/CN=" + "é" * 400, "longer than"),
    ],
)
def test_a_bad_subject_is_refused_with_its_cause(text, cause):
    with pytest.raises(Refusal, match=cause):
        read_subject(text)


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs the openssl command")
@pytest.mark.parametrize("option", ["compat", "RFC2253"])
def test_what_openssl_prints_is_the_subject_of_the_certificate(option):
    pem = pem_certificate(r"1.2.840.113549.1.9.1=r@x.org,CN=host/Renée+UID=7,O=R\+D\, Inc.,DC=org")
    command = ["openssl", "x509", "-noout", "-subject", "-nameopt", option]
    printed = subprocess.run(command, input=pem, capture_output=True, text=True, check=True).stdout
    subject, issuer = read_certificate(pem)
    assert read_subject(printed).key == subject.key
    assert slash.write(issuer) == "/DC=org/CN=Example CA"


def test_a_cut_certificate_and_a_private_key_are_refused():
    pem = pem_certificate("CN=Ann")
    with pytest.raises(Refusal, match="not a whole PEM certificate"):
        read_certificate(pem[:-80])
    with pytest.raises(Refusal, match="private key"):
        read_certificate(pem + "-----BEGIN PRIVATE KEY-----")
