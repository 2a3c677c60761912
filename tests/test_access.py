"""Every route, as every role. The rules are stated here by address, apart from the views' own decorators."""

import re

import pytest
from django.contrib.admindocs.views import extract_views_from_urlpatterns
from django.test import Client
from django.urls import get_resolver

from tests.cast import make_person
from tests.committee import seat
from vomes.groups.structure import add_manager, create_group
from vomes.members.actors import SYSTEM

ADMINISTRATORS = {"administrator", "operator"}
MEMBERS = {"member", "representative", "manager"}
SIGNED_IN = ADMINISTRATORS | MEMBERS | {"outsider", "applicant"}
EVERYONE = SIGNED_IN | {"visitor"}
ONLY_TOKENS = set()

# The first pattern that matches the whole address names the roles that get in.
RULES = {
    r"|healthz|api/(schema|docs)/": EVERYONE,
    r"(setup|invitations|listings|sponsor|accounts/confirm)/\w+/": EVERYONE,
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
ARGUMENTS = {"vo": "astro", "action": "confirm"}
NO_SUCH_ROW = "999999"


def routes():
    """Addresses with made-up keys: a rule is checked before anything is looked up."""
    for view, pattern, *_ in extract_views_from_urlpatterns(get_resolver().url_patterns):
        is_catch_all = pattern == "^api/"
        if not view.__module__.startswith(("allauth.", "django.views.generic")) and not is_catch_all:
            yield re.sub(r"<(?:\w+:)?(\w+)>", lambda name: ARGUMENTS.get(name[1], NO_SUCH_ROW), pattern)


def allowed_at(address):
    for pattern, roles in RULES.items():
        if re.fullmatch(pattern, address):
            return roles
    pytest.fail(f"/{address} has no stated rule")


def is_turned_away(response):
    asks_to_sign_in = response.status_code == 302 and response["Location"].startswith("/accounts/login/?")
    return asks_to_sign_in or response.status_code in (401, 403)


@pytest.mark.parametrize("role", sorted(EVERYONE))
def test_each_route_opens_for_its_roles_and_no_other(role, request, vo, client_of):
    if role == "visitor":
        client = Client()
    elif role == "representative":
        client = client_of(seat(vo, "rita"))
    elif role == "manager":
        client = client_of(
            add_manager(SYSTEM, create_group(SYSTEM, vo, "higgs"), request.getfixturevalue("member")).member
        )
    elif role == "applicant":
        client = client_of(vo.applications.create(member=make_person("ann"), status="undecided").member)
    else:
        client = client_of(request.getfixturevalue(role))

    addresses, wrong = list(routes()), []
    for address in addresses:
        is_allowed = role in allowed_at(address)
        # Whoever may post is not made to: it would change what the later routes find.
        for method in ["GET"] if is_allowed else ["GET", "POST"]:
            response = client.generic(method, f"/{address}")
            takes_no_post = method == "POST" and response.status_code == 405
            if (is_turned_away(response) == is_allowed and not takes_no_post) or response.status_code == 500:
                wrong.append((method, address, response.status_code))
    assert len(addresses) > 100
    assert wrong == []


def test_a_route_outside_the_rules_fails_the_walk():
    with pytest.raises(pytest.fail.Exception, match="no stated rule"):
        allowed_at("reports/")
