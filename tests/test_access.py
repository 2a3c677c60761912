"""Every route, as every role. The rules are stated here by address, apart from the views' own decorators."""

import re
from copy import deepcopy

import pytest
from django.db import connection, transaction
from django.test import Client

from tests.addresses import address_of, routes, rows_in, rows_of, rows_of_the_installation
from tests.api import api_client
from tests.cast import make_person
from vomes.audit.models import AuditEntry
from vomes.groups.structure import add_manager
from vomes.members.actors import SYSTEM
from vomes.members.lookups import find_member

ADMINISTRATORS = {"administrator", "operator"}
MEMBERS = {"member", "representative", "manager"}
SIGNED_IN = ADMINISTRATORS | MEMBERS | {"outsider", "applicant"}
EVERYONE = SIGNED_IN | {"visitor"}
ONLY_TOKENS = set()

# The first pattern that matches the whole address names the roles that get in.
RULES = {
    r"|healthz|api/(schema|docs)/": EVERYONE,
    r"(setup|invitations|listings|sponsor|accounts/confirm)/[^/]+/": EVERYONE,
    r"accounts/(resend|other-email|oidc/.*)/": EVERYONE,
    r"vo/astro/(apply|applied)/": EVERYONE,
    r"sites/agent/slurm.py|token|.well-known/.*": EVERYONE,
    r"metrics|api/v1/.*|scim/.*|sites/.+|vo/astro/grid-mapfile": ONLY_TOKENS,
    r"operator/.*": {"operator"},
    r"vo/astro/((inbox|stance|learning)/.*|queue/\d+/opinion/)": {"representative"},
    r"vo/astro/groups/\d+/((members|requests)/.+)?": ADMINISTRATORS | {"manager"},
    r"vo/astro/queue/\d+/": ADMINISTRATORS | {"representative"},
    r"vo/astro/.*": ADMINISTRATORS,
    r"me/vo/astro/.+": MEMBERS,
    r"me/.*|tokens/\d+/revoke/|accounts/email/.*": SIGNED_IN,
}
# Single sign-on is not set up here, and there is no set-up once there is an operator.
ABSENT = r"accounts/oidc/.*|setup/x/"
FORM = {
    "reason": "Because.",
    "text": "Some words.",
    "weight": "0.5",
    "description": "New",
    "judgment": "reliable",
}
# Written with no audit entry: queues, a cache, an upload not yet imported, and rows made to be locked.
UNAUDITED = {
    "django_session",
    "mail_mail",
    "operations_task",
    "committees_replay",
    "rosters_roster",
    "members_infrastructure",
    "reputation_retention",
}


def allowed_at(address):
    for pattern, roles in RULES.items():
        if re.fullmatch(pattern, address):
            return roles
    pytest.fail(f"/{address} has no stated rule")


def is_turned_away(response):
    asks_to_sign_in = response.status_code == 302 and response["Location"].startswith("/accounts/login/?")
    return asks_to_sign_in or response.status_code in (401, 403)


def try_out(client, method, address, body=FORM):
    """Return the response and the tables that were written, and leave everything as it was."""
    cookies, written, entries = deepcopy(client.cookies), set(), AuditEntry.objects.count()

    def note_writes(execute, sql, params, many, context):
        result = execute(sql, params, many, context)
        found = re.match(r'(INSERT.*? INTO|UPDATE|DELETE FROM) "(\w+)"', sql)
        if found and (context["cursor"].rowcount or found[1].startswith("INSERT")):
            written.add(found[2])
        return result

    with transaction.atomic(), connection.execute_wrapper(note_writes):
        response = getattr(client, method)(f"/{address}", {} if method == "get" else body)
        # Counted, because bulk SQL writes these in another form on PostgreSQL.
        if written and AuditEntry.objects.count() > entries:
            written.add("audit_auditentry")
        transaction.set_rollback(True)
    client.cookies = cookies
    return response, written


def person_in(role, request, rows):
    if role == "representative":
        return find_member("rita")
    if role == "manager":
        return add_manager(SYSTEM, rows["groups"], request.getfixturevalue("member")).member
    if role == "applicant":
        return rows["groups"].vo.applications.create(member=make_person("ann"), status="undecided").member
    return request.getfixturevalue("member" if role == "visitor" else role)


@pytest.mark.slow
@pytest.mark.parametrize("role", sorted(EVERYONE))
def test_each_route_opens_for_its_roles_and_no_other_and_audits_what_it_changes(role, request, vo, client_of):
    rows = rows_in(vo)
    person = person_in(role, request, rows)
    rows = rows_of(person, vo) | rows_of_the_installation(vo) | rows
    client = Client() if role == "visitor" else client_of(person)

    addresses, wrong = [address_of(route, rows) for route in routes() if "api/v1/me/" not in route], []
    for address in addresses:
        tried = [try_out(client, method, address) for method in ("get", "post")]
        answers = [response for response, _ in tried if response.status_code != 405]
        if role not in allowed_at(address):
            is_right = all(map(is_turned_away, answers))
        elif re.fullmatch(ABSENT, address):
            is_right = {each.status_code for each in answers} == {404}
        else:
            is_right = not any(
                is_turned_away(each) or each.status_code in (404, 410, 500) for each in answers
            )
        unaudited = [tables - UNAUDITED for _, tables in tried if "audit_auditentry" not in tables]
        if not (is_right and answers) or any(unaudited):
            wrong.append((address, [each.status_code for each in answers], unaudited))
    assert len(addresses) > 100
    assert not wrong, "\n".join(map(str, wrong))


@pytest.mark.slow
def test_a_vos_rows_do_not_open_under_another_vos_address(vo, other_vo, outsider, client_of):
    rows = rows_in(vo)
    other_vo.memberships.create(member=outsider)
    other_vo.representatives.create(member=outsider, weight=1)
    token = api_client("read", "manage", by=outsider, vo=other_vo)
    rows = {"vos?": other_vo.slug, "usage-policy|versions": 2} | {
        key: row for key, row in (rows | rows_of_the_installation(vo)).items() if "versions" not in key
    }
    with_a_row = [
        route
        for route in routes()
        if re.match(r"(me/|api/v1/)?vos?/<str:vo>/.*<|api/v1/members/<", route) and "/services/" not in route
    ]
    browser, wrong = client_of(outsider), []
    for address in (address_of(route, rows) for route in with_a_row):
        is_api = address.startswith("api/")
        for method in ["get", "post", "put", "patch", "delete"] if is_api else ["get", "post"]:
            client, body = (
                (token, {"reason": "Because."}) if is_api else (browser, FORM | {"member": "oscar"})
            )
            response, written = try_out(client, method, address, body)
            if response.status_code in (200, 201, 204, 500) or written - {"django_session"}:
                wrong.append((method, address, response.status_code, written))
    assert len(with_a_row) > 100
    assert not wrong, "\n".join(map(str, wrong))


def test_a_route_outside_the_rules_fails_the_walk():
    with pytest.raises(pytest.fail.Exception, match="no stated rule"):
        allowed_at("reports/")
