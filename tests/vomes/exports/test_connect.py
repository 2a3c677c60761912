"""The lines on the page are pasted into the real clients."""

import html
import os
import re
import shutil
import subprocess
import sys
from ctypes.util import find_library

import pytest

from tests.certificates import give_certificate, pem_certificate, site_client
from vomes.api.models import Token

NORDUGRIDMAP = shutil.which("nordugridmap", path=f"{os.environ['PATH']}:/usr/sbin")
GLOBUS = find_library("globus_gss_assist")
SUBJECTS = [r"/CN=Ren\xC3\xA9e <R&D>", *(f"/O=Acme, Inc./CN=host{slash}ce" for slash in (r"\/", r"\\/", "/"))]
MAPPED = [f'"{subject}" .astro' for subject in SUBJECTS]
# Prints the account that Globus's own library finds for a subject in the file that GRIDMAP names.
GLOBUS_LOOKUP = """
import ctypes, sys
globus, account = ctypes.CDLL(sys.argv[1]), ctypes.c_char_p()
globus.globus_module_activate(ctypes.byref(ctypes.c_char.in_dll(globus, "globus_i_gsi_gss_assist_module")))
globus.globus_gss_assist_gridmap(sys.argv[2].encode(), ctypes.byref(account))
print((account.value or b"").decode())
"""


@pytest.fixture
def pasted(live_server, settings, administrator, member, client_of):
    settings.VOMES_URL = live_server.url
    give_certificate(member, "/CN=Renée <R&D>")
    give_certificate(member, "/O=Acme, Inc./CN=host/ce")
    page = client_of(administrator).post("/vo/astro/connect/", {"name": "North"})
    return [html.unescape(block) for block in re.findall(r"<pre>(.*?)</pre>", page.text, re.DOTALL)]


def test_the_token_is_for_this_vo_alone_and_is_shown_once(vo, administrator, outsider, client_of):
    client = client_of(administrator)
    page = client.post("/vo/astro/connect/", {"name": "North"})
    token = Token.objects.get()
    assert (token.vo, token.scopes) == (vo, ["export"])
    assert token.prefix in page.text
    assert "no-store" in page["Cache-Control"]
    assert token.prefix not in client.get("/vo/astro/connect/").text
    assert client_of(outsider).post("/vo/astro/connect/", {"name": "South"}).status_code == 403


@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_the_curl_line_replaces_the_file_only_on_success(pasted, tmp_path):
    subprocess.run(pasted[0], shell=True, cwd=tmp_path, check=True)
    Token.objects.all().delete()
    assert subprocess.run(pasted[0], shell=True, cwd=tmp_path).returncode != 0
    assert (tmp_path / "grid-mapfile").read_text().splitlines() == MAPPED


@pytest.mark.skipif(not NORDUGRIDMAP, reason="needs nordugridmap (nordugrid-arc-nordugridmap)")
@pytest.mark.parametrize("method", ["soap", "get"])
def test_nordugridmap_needs_only_the_address(pasted, vo, tmp_path, method):
    def mapped():
        subprocess.run([NORDUGRIDMAP, "--config", tmp_path / "arc.conf"], check=True)
        return sorted((tmp_path / "astro.map").read_text().splitlines())

    own_files = f"cachedir = {tmp_path}\nlogfile = {tmp_path}/log\ngridmap = {tmp_path}/default.map"
    userlist = pasted[2].replace("/etc/grid-security", str(tmp_path))
    (tmp_path / "arc.conf").write_text(f"[nordugridmap]\nvoms_method = {method}\n{own_files}\n{userlist}\n")
    assert mapped() == sorted(MAPPED)
    vo.memberships.update(status="suspended")
    assert mapped() == []


@pytest.mark.skipif(
    not (GLOBUS and shutil.which("openssl")), reason="needs openssl and libglobus-gss-assist3"
)
@pytest.mark.parametrize(
    "name", ["CN=Mia", "CN=host/ce.example.org", r"CN=C\+\+ team/ci", "CN=Renée", "CN=Renée/ci"]
)
def test_globus_finds_the_subject_as_openssl_spells_it(vo, member, tmp_path, name):
    def account_of(name):
        show = "openssl", "x509", "-noout", "-subject", "-nameopt", "compat"
        subject = subprocess.check_output(show, input=pem_certificate(name), text=True)
        lookup = sys.executable, "-c", GLOBUS_LOOKUP, GLOBUS, subject.removeprefix("subject=").strip()
        return subprocess.check_output(lookup, env={"GRIDMAP": str(tmp_path / "map")}, text=True).strip()

    give_certificate(member, f"{name},O=Acme")
    (tmp_path / "map").write_text(site_client().get("/vo/astro/grid-mapfile?account=astro01").text)
    assert (account_of(f"{name},O=Acme"), account_of(f"{name},O=Other")) == ("astro01", "")
