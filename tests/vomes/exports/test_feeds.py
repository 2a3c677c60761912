import logging
from datetime import timedelta
from io import StringIO
from itertools import cycle

import pytest
from django.core.management import CommandError, call_command
from django.db import OperationalError, connection
from django.test import Client
from django.utils import timezone

from tests.api import make_secret
from tests.certificates import exported, give_certificate, site_client, soap_call, subjects_in_soap, voms_path
from tests.query_counts import queries_of
from vomes.api.models import Token
from vomes.exports.models import Certificate
from vomes.groups.joining import add_member
from vomes.groups.models import Group, GroupMembership
from vomes.groups.structure import create_group
from vomes.members.actors import SYSTEM
from vomes.members.models import Member
from vomes.organizations.models import VO, Membership

GRIDMAP = "/vo/astro/grid-mapfile"
BY_PATH = [
    "/sites/{}/grid-mapfile/astro",
    "/sites/{}/voms/astro/services/VOMSCompatibility?method=getGridmapUsers",
]
SCIM = ["/scim/v2/Users", "/scim/v2/Groups", "/scim/Users", "/scim/Groups/astro/members"]
FEEDS = [GRIDMAP, *BY_PATH, *SCIM]


def fetch(path, secret, **options):
    headers = {} if path in BY_PATH else {"Authorization": f"Bearer {secret}"}
    return Client(headers=headers, **options).get(path.format(secret))


def test_the_command_prints_one_line_for_each_spelling_of_a_subject(vo, member, capsys):
    give_certificate(member, r"CN=host/ce,O=Acme\, Inc.")
    give_certificate(member, "/CN=Renée <R&D>")
    call_command("export_gridmap", vo="Astro")
    assert capsys.readouterr().out.splitlines() == [
        r'"/CN=Ren\xC3\xA9e <R&D>" .astro',
        r'"/O=Acme, Inc./CN=host\/ce" .astro',
        r'"/O=Acme, Inc./CN=host\\/ce" .astro',
        r'"/O=Acme, Inc./CN=host/ce" .astro',
    ]
    assert len(exported(vo)) == 4


def test_no_spelling_of_a_subject_is_another_persons(vo, member):
    give_certificate(member, "CN=x/CN=Eve,O=Acme")
    assert exported(vo) == [r"/O=Acme/CN=x\/CN=Eve", r"/O=Acme/CN=x\\/CN=Eve"]


def test_the_account_can_be_chosen_but_cannot_add_a_line(vo, member):
    give_certificate(member, "/CN=Mia")
    assert site_client().get(GRIDMAP, {"account": "astro01"}).text == '"/CN=Mia" astro01\n'
    with pytest.raises(CommandError, match="only letters"):
        call_command("export_gridmap", vo="astro", account='x\n"/CN=Eve" root')


@pytest.mark.parametrize("lapse", ["expires_at", "signature_due_at"])
def test_a_lapse_is_gone_from_every_feed_before_the_scheduler_runs(vo, member, lapse):
    give_certificate(member, "/CN=Mia")
    vo.memberships.update(**{lapse: timezone.now() + timedelta(hours=1)})
    assert exported(vo) == ["/CN=Mia"]
    vo.memberships.update(**{lapse: timezone.now()})
    assert exported(vo) == []


def test_a_closed_vo_exports_nobody(vo, member):
    give_certificate(member, "/CN=Mia")
    VO.objects.update(closed_at=timezone.now())
    assert exported(vo) == []


def test_the_etag_holds_until_the_list_changes(vo, member):
    give_certificate(member, "/CN=Mia")
    site = site_client()
    unchanged = {"If-None-Match": site.get(GRIDMAP)["ETag"]}
    assert site.get(GRIDMAP, headers=unchanged).status_code == 304
    vo.memberships.update(expires_at=timezone.now())
    emptied = site.get(GRIDMAP, headers=unchanged)
    assert (emptied.status_code, emptied.text) == (200, "")
    assert site.get(GRIDMAP, headers={"If-None-Match": emptied["ETag"]}).status_code == 304


@pytest.mark.parametrize("path", FEEDS)
def test_every_feed_needs_a_live_token_with_the_export_scope(vo, member, operator, client_of, path):
    secret = make_secret("export", vo=vo)
    assert fetch(path, secret).status_code == 200
    assert fetch(path, "wrong").status_code == 401
    assert client_of(operator).get(path.format("none")).status_code == 401
    assert fetch(path, make_secret("read")).status_code == 403
    Token.objects.update(revoked_at=timezone.now())
    assert fetch(path, secret).status_code == 401


@pytest.mark.parametrize("path", [GRIDMAP, *BY_PATH])
def test_a_token_for_one_vo_fetches_no_other(vo, other_vo, path):
    assert fetch(path, make_secret("export", vo=other_vo)).status_code == 403
    assert (
        fetch(
            path.replace("astro", "nowhere").format(make_secret("export")), make_secret("export")
        ).status_code
        == 404
    )


@pytest.mark.parametrize("path", FEEDS)
def test_a_database_failure_is_an_error_and_its_log_holds_no_secret(vo, member, path, monkeypatch):
    def fail_on_memberships(execute, sql, *rest):
        if "organizations_membership" in sql:
            raise OperationalError("the disk has gone")
        return execute(sql, *rest)

    secret = make_secret("export")
    log = StringIO()
    (handler,) = (each for each in logging.getLogger().handlers if each.name == "stderr")
    monkeypatch.setattr(handler, "stream", log)
    with connection.execute_wrapper(fail_on_memberships):
        assert fetch(path, secret, raise_request_exception=False).status_code == 500
    assert "the disk has gone" in log.getvalue()
    assert secret not in log.getvalue()


def test_the_voms_answer_has_the_exact_prefix_and_an_array_even_when_empty(vo):
    response = fetch(BY_PATH[1], make_secret("export"))
    assert "<soapenv:Body>" in response.text
    assert 'xsi:type="soapenc:Array"' in response.text
    assert subjects_in_soap(response) == []


@pytest.mark.parametrize(
    "container", ["/astro", "Astro", "astro/Role=NULL", "/astro/Role=NULL/Capability=NULL"]
)
def test_the_container_may_name_the_vo_under_any_element(vo, member, container):
    give_certificate(member, "/CN=Mia")
    call = soap_call(f"<c-gensym3>{container}</c-gensym3>")
    response = Client(enforce_csrf_checks=True).post(voms_path(vo, make_secret("export")), call, "text/xml")
    assert subjects_in_soap(response) == ["/CN=Mia"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (soap_call("<a>/astro/Role=production</a>"), "no group or role called /astro/Role=production"),
        (soap_call().replace("getGridmapUsers", "deleteUser"), "only method"),
        ('<!DOCTYPE a [<!ENTITY vo "/astro">]>' + soap_call("<a>&vo;</a>"), "entities are not accepted"),
        (soap_call()[:-5], "not well-formed"),
        ('<?xml version="1.0" encoding="nonsense"?><a/>', "not well-formed"),
        ("<a/>", "no call"),
        pytest.param(soap_call(" " * 70_000), "past the limit", id="large"),
    ],
)
def test_a_bad_soap_call_gets_a_fault_and_no_list(vo, call, cause):
    response = Client().post(voms_path(vo, make_secret("export")), call, "text/xml")
    assert response.status_code == 400
    assert cause in response.text
    assert "getGridmapUsersReturn" not in response.text


@pytest.mark.slow
def test_a_feed_of_10000_members_in_500_groups_takes_as_many_queries_as_one_of_one(vo, member):
    def query_counts():
        return {path: queries_of(fetch, path, secret) for path in paths}

    secret = make_secret("export", "read", vo=vo)
    give_certificate(member, "/CN=Mia")
    higgs = add_member(SYSTEM, create_group(SYSTEM, vo, "higgs"), member).group
    paths = [
        *FEEDS,
        f"{GRIDMAP}?group=higgs",
        "/scim/v2/Users?count=1000",
        '/scim/v2/Users?filter=groups.display eq "astro/higgs"',
        "/scim/v2/Groups?count=1000",
        "/scim/Users?startIndex=1",
        "/scim/Groups?count=1000",
        f"/scim/Groups/astro~{higgs.pk}/members",
        "/api/v1/members/",
    ]
    with_one = query_counts()
    members = Member.objects.bulk_create(Member(name=f"user{number}") for number in range(9_999))
    Membership.objects.bulk_create(Membership(vo=vo, member=each) for each in members)
    Certificate.objects.bulk_create(
        Certificate(member=each, subject=f"/CN={each.name}", subject_key=each.name, status="confirmed")
        for each in members
    )
    groups = [higgs, *Group.objects.bulk_create(Group(vo=vo, name=f"/astro/g{n}") for n in range(499))]
    GroupMembership.objects.bulk_create(
        GroupMembership(group=group, member=each) for group, each in zip(cycle(groups), members)
    )
    assert query_counts() == with_one
    assert len(fetch(GRIDMAP, secret).text.splitlines()) == 10_000
    assert len(fetch(f"{GRIDMAP}?group=higgs", secret).text.splitlines()) == 21
