import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from committees.simulation.demo.trust_service import fill_trust_service
from reputation.trust.models import Feedback, SavedFunction
from vomes.audit.models import AuditEntry
from vomes.members.lookups import find_member
from vomes.members.signals import member_erasing


@pytest.fixture
def browser(operator, client_of):
    return client_of(operator)


def test_the_demo_has_a_cheat_denied_and_an_honest_client_granted(browser):
    fill_trust_service(["ann"], ["bob"])
    ann, bob = (browser.get(reverse("trust:client"), {"client": name}).text for name in ("ann", "bob"))
    assert (ann.count(">Granted<"), ann.count(">Denied<")) == (3, 0)
    assert ">Denied<" in bob
    assert "where path holds “science-gateway”" in browser.get(reverse("trust:functions")).text


def test_an_unknown_client_is_named(browser):
    assert "No member has the login “zed”" in browser.get(reverse("trust:client"), {"client": "zed"}).text


def test_what_a_service_sends_stays_text(browser, report):
    report(-1, client="<b>c</b>", by="<b>s</b>", attributes={"<b>k</b>": "<b>v</b>"}, path=["<b>p</b>", "q"])
    for route in "overview", "client", "services":
        page = browser.get(reverse(f"trust:{route}"), {"client": "<b>c</b>"}).text
        assert "&lt;b&gt;" in page
        assert "<b>" not in page


@pytest.mark.parametrize("route", ["overview", "client", "services"])
def test_a_page_takes_as_many_queries_for_many_rows_as_for_one(browser, report, route):
    counts = []
    for services in 1, 8:
        for number in range(services):
            report(*[1] * services, by=f"shop{number}")
        with CaptureQueriesContext(connection) as queries:
            assert browser.get(reverse(f"trust:{route}"), {"client": "carol"}).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_withdrawing_needs_a_reason_and_is_logged(browser, report):
    report(-1)
    address = reverse("trust:withdraw", args=[Feedback.objects.get().pk])
    browser.post(address, {"reason": " "})
    assert Feedback.objects.exists()
    browser.post(address, {"reason": "Wrong client."})
    assert not Feedback.objects.exists()
    assert AuditEntry.objects.get(action="trust.feedback_withdrawn").reason == "Wrong client."


def test_the_operator_saves_and_deletes_a_function_and_hears_of_mistakes(browser):
    def save(definition):
        return browser.post(reverse("trust:functions"), {"name": "mine", "definition": definition})

    assert "This is not JSON" in save("[" * 3000).text
    assert "minimum must be a number" in save('{"aggregate": "ewma", "minimum": NaN}').text
    save('{"aggregate": "mean"}')
    assert SavedFunction.objects.get().definition == {"aggregate": "mean"}
    browser.post(reverse("trust:delete-function", args=["mine"]))
    assert not SavedFunction.objects.exists()


def test_the_operator_sets_a_credibility_from_zero_to_one(browser, report, evaluate):
    report(1)
    for value in "0.5", "2", "nan":
        browser.post(reverse("trust:credibility", args=[find_member("shop").pk]), {"credibility": value})
    assert evaluate(function="peertrust")["score"] == 0.5


@pytest.mark.parametrize("route", ["overview", "client", "functions", "services"])
def test_a_vos_administrator_is_kept_out(administrator, client_of, route):
    assert client_of(administrator).get(reverse(f"trust:{route}")).status_code == 403


def test_erasure_removes_free_text_but_does_not_wash_the_score(report, evaluate):
    report(-1, attributes={"amount": 5, "note": "Carol of 1 High Street"})
    member_erasing.send(None, member=find_member("carol"))
    assert Feedback.objects.get().attributes == {"amount": 5}
    assert evaluate(function="peertrust")["score"] == -5
