"""What clients of INDIGO IAM ask for. The real ones run in the environment that `make clients` builds."""

import html
import json
import re
import subprocess
import time
from base64 import b64encode
from datetime import timedelta
from pathlib import Path

import jwt
import pytest
import time_machine
from django.test import Client
from django.utils import timezone

from tests.api import make_secret
from tests.certificates import give_certificate, site_client
from vomes.api.models import Token
from vomes.groups.joining import add_member
from vomes.groups.structure import create_group
from vomes.members.actors import SYSTEM
from vomes.members.models import Member
from vomes.organizations.models import Membership

ROOT = Path(__file__).parents[3]
CLIENTS = ROOT / ".venv/clients"
needs_clients = pytest.mark.skipif(not (CLIENTS / "installed").exists(), reason="needs `make clients`")


def ask_for_token(secret, **fields):
    form = {"grant_type": "client_credentials", "client_id": "any", "client_secret": secret} | fields
    return Client(enforce_csrf_checks=True).post("/token", form)


def status_with(access_token, path="/scim/Users"):
    return Client().get(path, headers={"Authorization": f"Bearer {access_token}"}).status_code


def test_an_access_token_reaches_only_what_its_site_token_does(vo, other_vo, member):
    other_vo.memberships.create(member=member)
    answer = ask_for_token(make_secret("export", "read", vo=vo), scope="scim:read scim:write")
    assert (answer.json()["scope"], answer["Cache-Control"]) == ("scim:read", "no-store")
    paths = "/scim/Groups/astro", "/scim/Groups/bio", "/api/v1/members/"
    assert [status_with(answer.json()["access_token"], path) for path in paths] == [200, 404, 401]


def test_the_secret_can_come_by_basic_authentication(member):
    basic = b64encode(f"any:{make_secret('export')}".encode()).decode()
    answer = Client().post(
        "/token", {"grant_type": "client_credentials"}, headers={"Authorization": f"Basic {basic}"}
    )
    assert status_with(answer.json()["access_token"]) == 200


@pytest.mark.parametrize("ending", ["revoked_at", "expires_at"])
def test_an_access_token_ends_with_its_site_token(member, ending):
    secret = make_secret("export")
    access_token = ask_for_token(secret).json()["access_token"]
    Token.objects.update(**{ending: timezone.now()})
    assert (status_with(access_token), ask_for_token(secret).status_code) == (401, 401)


def test_an_access_token_ends_with_its_makers_role(vo, administrator, member):
    access_token = ask_for_token(make_secret("export", "read", by=administrator, vo=vo)).json()[
        "access_token"
    ]
    vo.administrators.all().delete()
    assert status_with(access_token) == 403


def test_an_access_token_expires_and_must_be_signed_by_us(member):
    access_token = ask_for_token(make_secret("export")).json()["access_token"]
    claims = jwt.decode(access_token, options={"verify_signature": False})
    for wrong in (jwt.encode(claims, "k" * 64), jwt.encode(claims, None, "none"), "é.é.é"):
        assert status_with(wrong) == 401
    with time_machine.travel(timezone.now() + timedelta(hours=2, seconds=1)):
        assert status_with(access_token) == 401


@pytest.mark.parametrize(
    ("scope", "fields", "error"),
    [
        ("read", {}, "invalid_client"),
        ("export", {"client_secret": "wrong\0"}, "invalid_client"),
        ("export", {"grant_type": "password"}, "unsupported_grant_type"),
        ("export", {"scope": "scim:write"}, "invalid_scope"),
    ],
)
def test_a_bad_request_for_a_token_gets_oauths_error(db, scope, fields, error):
    answer = ask_for_token(make_secret(scope), **fields)
    assert (answer.status_code in (400, 401), answer.json()["error"]) == (True, error)


def test_no_answer_says_that_everyone_has_gone(vo, member):
    def statuses():
        paths = "Users?startIndex=1", "Users?startIndex=1&count=100", "Groups/astro/members"
        return [site_client(vo=vo).get(f"/scim/{path}").status_code for path in paths]

    assert statuses() == [409, 200, 200]  # DIRAC, which asks the first, would find no certificate
    give_certificate(member, "/CN=Mia")
    assert statuses() == [200, 200, 200]
    vo.memberships.update(status="suspended")
    assert statuses() == [409, 409, 409]


@pytest.fixture
def run_client(live_server, settings, vo, administrator, client_of):
    """Run a real client with the Connect page's settings, on 230 members who have no email.

    u0 has the role /astro/higgs/Role=production, u1 a role called member, and u229 is suspended.
    """
    settings.VOMES_URL = live_server.url
    members = Member.objects.bulk_create(Member(name=f"u{number}") for number in range(230))
    Membership.objects.bulk_create(Membership(vo=vo, member=each) for each in members)
    for each in members:
        give_certificate(each, f"/DC=org/CN={each.name}")
    for number in range(120):  # puts the roles on the second page of groups
        vo.groups.create(name=f"/astro/a{number}")
    role = create_group(SYSTEM, vo, "higgs/Role=production")
    add_member(SYSTEM, role, members[0])
    add_member(SYSTEM, role, members[229])
    add_member(SYSTEM, create_group(SYSTEM, vo, "Role=member"), members[1])
    members[229].memberships.update(status="suspended")
    page = client_of(administrator).post("/vo/astro/connect/", {"name": "North"})
    lines = html.unescape(re.search(r"<pre>(issuer.*?)</pre>", page.text, re.DOTALL)[1]).splitlines()
    pasted = json.dumps(dict(line.split(" = ") for line in lines))

    def run(script, argument):
        command = CLIENTS / "bin/python", ROOT / "tests/clients" / script, argument
        return subprocess.run(command, input=pasted, env={"no_proxy": "*"}, capture_output=True, text=True)

    return run


@needs_clients
@pytest.mark.slow
def test_dirac_gets_a_token_and_every_member_with_their_roles(run_client, vo):
    done = run_client("run_dirac.py", "astro")
    assert done.returncode == 0, done.stdout + done.stderr
    found = json.loads(done.stdout)
    assert (found["Errors"], len(found["Subjects"])) == ([], 229)
    assert found["Expiry"] > time.time() + 3600
    assert {dn: user["nickname"] for dn, user in found["Users"].items()} == {
        f"/DC=org/CN=u{number}": f"u{number}" for number in range(229)
    }
    assert [found["Users"][f"/DC=org/CN=u{number}"]["Roles"] for number in range(3)] == [
        ["/astro/Role=NULL", "/astro/higgs/Role=production"],
        ["/astro/Role=NULL", "/astro/Role=member"],
        ["/astro/Role=NULL"],
    ]
    vo.memberships.update(status="suspended")
    assert "409" in run_client("run_dirac.py", "astro").stderr


@needs_clients
@pytest.mark.slow
def test_a_rucio_script_gets_a_token_and_each_groups_certificates(run_client):
    done = run_client("run_rucio_sync.py", "astro|astro/higgs")
    assert done.returncode == 0, done.stdout + done.stderr
    added = [each for each in json.loads(done.stdout) if each["authtype"] == "X509"]
    assert {(each["account"], each["identity"]) for each in added} == {
        ("astro/higgs", "CN=u0,DC=org"),
        *(("astro", f"CN=u{number},DC=org") for number in range(229)),
    }
    assert all(each["email"].endswith(".invalid") for each in added)
