"""Members with a login at the site alpha, and its agent's side of the API."""

from tests.api import api_client
from tests.cast import make_member
from vomes.members.lookups import ensure_logins, find_member

SITE = "/api/v1/sites/alpha/"


def enrol(vo, *logins, **fields):
    for login in logins:
        vo.memberships.create(member=make_member(f"{login}@alpha"), **fields)


def change(vo, *logins, **fields):
    vo.memberships.filter(member__name__in=[f"{login}@alpha" for login in logins]).update(**fields)


def provider(site="alpha"):
    ensure_logins([site], as_provider=True)
    return find_member(site)


def agent_client():
    return api_client("report", "export", provider=provider())
