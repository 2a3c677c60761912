import pytest
from django.db import connection
from django.template import Context, Template
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from reputation.utility.models import Monitoring
from reputation.utility.terms import set_rule
from tests.cast import make_member
from vomes.members.actors import SYSTEM
from vomes.members.models import Institution
from vomes.organizations.models import Membership

PAGES = ["overview", "users", "institutions", "details", "slas", "rules", "weighing"]


def url(name, *arguments, vo="astro"):
    return reverse(f"utility:{name}", args=[vo, *arguments])


@pytest.fixture
def alice(client_of, administrator):
    return client_of(administrator)


def test_no_page_opens_for_a_member_or_another_vos_administrator(client_of, member, outsider):
    clients = [client_of(member), client_of(outsider)]
    assert {client.get(url(page)).status_code for page in PAGES for client in clients} == {403}


def test_the_overview_shows_each_providers_share(alice, report, add_site):
    add_site("<b>south</b>")
    report(90)
    report(30, provider="<b>south</b>")
    page = alice.get(url("overview")).text
    assert page.index("75%") < page.index("&lt;b&gt;south") < page.index("25%")


def test_the_users_page_averages_over_providers_in_this_vo_alone(alice, report, add_site, member, other_vo):
    add_site("south")
    Membership.objects.create(vo=other_vo, member=member)
    report("submit")
    report("mine", provider="south")
    report("mine", to=other_vo)
    (row,) = alice.get(url("users")).context["listing"].rows
    assert (row, row.mean, row.events) == (member, 0.75, 2)


def test_an_sla_of_zero_comes_back_with_the_cause(alice, vo, north):
    response = alice.post(url("slas"), {"provider": "north", "issue": "uptime", "level": "0"})
    assert response.context["form"].errors == {"level": ["The agreed level must be a number above 0."]}
    assert vo.slas.count() == 1


def test_an_administrator_sets_and_removes_terms(alice, vo, north):
    alice.post(url("remove-sla", vo.slas.get().pk))
    alice.post(url("remove-rule", vo.action_rules.get().pk))
    alice.post(url("slas"), {"provider": "north", "issue": "uptime", "level": "99.5", "user": "mia"})
    alice.post(url("rules"), {"action": "mine", "penalty": "0.9"})
    alice.post(url("weighing"), {"memory_days": "7", "default_penalty": "0"})
    assert vo.slas.values_list("level", "user__name").get() == (99.5, "mia")
    assert vo.action_rules.values_list("action", "penalty").get() == ("mine", 0.9)
    assert Monitoring.of(vo).memory_days == 7


def test_a_term_cannot_be_removed_through_another_vo(client_of, outsider, vo, north):
    assert client_of(outsider).post(url("remove-sla", vo.slas.get().pk, vo="bio")).status_code == 404


def test_every_page_takes_the_same_queries_for_few_rows_and_many(alice, vo, report, add_site):
    def queries(numbers):
        for number in numbers:
            site = add_site(f"site{number}", institution=Institution.objects.create(name=number)).name
            user = Membership.objects.create(vo=vo, member=make_member(f"user{number}")).member.name
            set_rule(SYSTEM, vo, action="mine", penalty=1, provider=site, user=user)
            report(50, provider=site, user=user)
            report("mine", provider=site, user=user)
        with CaptureQueriesContext(connection) as captured:
            assert {alice.get(url(page)).status_code for page in PAGES} == {200}
        return len(captured)

    assert queries(range(1)) == queries(range(1, 8))


def test_a_members_card_names_no_other_vo(vo, other_vo, member, report):
    def card(**context):
        return Template("{% load utility %}{% utility_reputation member vo %}").render(Context(context))

    assert not card(member=member, vo=vo).strip()
    Membership.objects.create(vo=other_vo, member=member)
    report("submit")
    report("mine", to=other_vo)
    assert "0.75" in card(member=member, vo=vo)
    assert "Bio" not in card(member=member, vo=vo)
    assert "In Bio" in card(member=member, vo=None)
