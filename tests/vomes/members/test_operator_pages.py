import pytest
from django.urls import reverse

from reputation.models import Reputation
from tests.cast import make_member
from tests.query_counts import queries_of
from vomes.audit.models import AuditEntry
from vomes.members.lookups import ensure_logins, find_member
from vomes.members.models import Account, Infrastructure, Login, LoginClaim, Member

SETTINGS = {"name": "Grid", "beta": 0.9, "start_value": 1, "start_weight": 4}


@pytest.fixture
def browser(operator, client_of):
    return client_of(operator)


def test_members_are_found_once_by_any_login_with_their_reputation(browser, member):
    for name in ("m.ek@kth", "mek@kth"):
        Login.objects.create(name=name, member=member)
    for method, value in (("guarded", 0.75), ("classic", 0.5)):
        Reputation.objects.create(member=member, method=method, value=value, interactions=12, partner_count=1)
    rows = browser.get(reverse("members:all"), {"q": "kth", "sort": "-reputation"}).context["listing"].rows
    assert [(row, row.reputation, row.jobs) for row in rows] == [(member, 0.75, 12)]


@pytest.mark.parametrize("route", ["members:all", "members:claims", "members:detail"])
def test_lists_cost_the_same_queries_for_10_rows_and_2000(browser, operator, route):
    url = reverse(route, args=[operator.pk] if route == "members:detail" else [])
    counts = []
    for numbers in (range(10), range(10, 2000)):
        ensure_logins(f"u{number}" for number in numbers)
        new = Member.objects.filter(name__startswith="u", claims=None)
        LoginClaim.objects.bulk_create(LoginClaim(member=each, name="olga") for each in new)
        Login.objects.bulk_create(Login(name=f"o{number}", member=operator) for number in numbers)
        counts.append(queries_of(browser.get, url))
    assert counts[0] == counts[1]


def test_a_merge_is_shown_before_it_is_made(browser, member):
    url = reverse("members:merge", args=[make_member("m.ek@kth").pk])
    assert b"No member has the login" in browser.get(url, {"name": "nobody"}).content
    assert browser.get(url, {"name": "mia"}).context["pair"][0] == member != find_member("m.ek@kth")
    assert browser.post(url, {"name": "mia"}).url == reverse("members:detail", args=[member.pk])
    assert find_member("m.ek@kth") == member


def test_the_operator_links_and_unlinks_a_login(browser, member):
    browser.post(reverse("members:link", args=[member.pk]), {"name": "m.ek@kth"})
    browser.post(reverse("members:unlink", args=[member.logins.get(name="m.ek@kth").pk]))
    assert find_member("m.ek@kth") != member


def test_only_a_provider_is_vetted_and_it_can_be_withdrawn(browser, member):
    site = make_member("kth", is_provider=True)
    for each in (site, member):
        browser.post(reverse("members:vet", args=[each.pk]), {"on": "1"})
    assert Member.objects.get(is_vetted=True) == site
    browser.post(reverse("members:vet", args=[site.pk]))
    assert not find_member("kth").is_vetted


def test_the_last_operator_cannot_step_down(browser, operator, member):
    browser.post(reverse("members:appoint", args=[operator.pk]))
    assert Account.objects.get(is_operator=True).member == operator
    browser.post(reverse("members:appoint", args=[member.pk]), {"on": "1"})
    browser.post(reverse("members:appoint", args=[operator.pk]))
    assert Account.objects.get(is_operator=True).member == member


def test_settings_are_saved_with_before_and_after(browser):
    page = browser.post(reverse("members:infrastructure"), SETTINGS, follow=True)
    assert b"A newcomer starts at 0.50" in page.content
    assert ("beta", 0.99, 0.9) in AuditEntry.objects.get().changes


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("beta", 0),
        ("beta", 1.01),
        ("beta", "nan"),
        ("start_weight", 0),
        ("start_value", 5),
        ("start_value", -1),
    ],
)
def test_settings_that_give_no_reputation_are_refused_at_their_field(browser, field, value):
    page = browser.post(reverse("members:infrastructure"), SETTINGS | {field: value})
    assert list(page.context["form"].errors) == [field]
    assert Infrastructure.current().name == "VOMES"


@pytest.mark.parametrize(
    "route", ["members:all", "members:claims", "members:infrastructure", "organizations:all"]
)
def test_a_vo_administrator_cannot_open_the_operators_pages(administrator, client_of, route):
    assert client_of(administrator).get(reverse(route)).status_code == 403
