import json

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from reputation.formats.outcomes import Job
from reputation.records.imports import store_jobs
from reputation.trust.models import Feedback
from tests.api import api_client, fault
from tests.cast import make_member
from vomes.members.actors import COMMAND_LINE
from vomes.members.linking import link_login
from vomes.members.lookups import find_member
from vomes.members.models import Member

ROOT = "/api/v1/trust/"
GOOD = {"client": "carol", "service": "shop", "feedback": 1}
ON_PATH = {"field": "path", "op": "contains", "value": "M"}


def test_two_services_answer_differently_on_the_papers_example(service, report, evaluate):
    report(1, by="M", attributes={"amount": 10}, path=["J", "K", "L", "M"])
    report(-1, by="N", attributes={"amount": 20})
    report(0.5, by="P", path=["M", "P"])
    service.post(f"{ROOT}functions/", {"name": "through-m", "definition": {"filter": [ON_PATH]}})
    assert evaluate(function="through-m", threshold=1) == {
        "score": 1.5,
        "granted": True,
        "records": 2,
        "margin": 0,
    }
    assert evaluate(function={"weight": "amount"}) == {
        "score": -10,
        "granted": False,
        "records": 3,
        "margin": 0,
    }


def test_jobs_and_reports_are_folded_by_time_whatever_their_arrival(report, evaluate):
    report(1, time="1970-01-01T00:00:50Z")
    jobs = [Job("north", str(at), at, "carol", "north", 7200, 60, -1) for at in (40, 20)]
    store_jobs(COMMAND_LINE, jobs, name="jobs")
    report(-1, time="1970-01-01T00:00:30Z")
    report(1, time="1970-01-01T00:00:10Z")
    assert evaluate(function="ewma")["score"] == pytest.approx(-0.22482, abs=1e-5)
    assert evaluate(function={"weight": "hours"})["score"] == -4


def test_a_providers_fault_does_not_count_against_its_client(db, evaluate):
    store_jobs(COMMAND_LINE, [Job("north", "1", 10, "carol", "north", 60, 1, -1, True)], name="jobs")
    assert evaluate()["records"] == 0


def test_a_linked_login_brings_its_feedback_but_not_what_it_gave_its_owner(report, evaluate):
    report(1)
    report(-1, -1, client="c.jones", by="bank")
    report(1, 1, 1, by="carols-shop")
    for login in "c.jones", "carols-shop":
        link_login(COMMAND_LINE, find_member("carol"), login)
    assert evaluate()["score"] == evaluate("c.jones")["score"] == -1


def test_asking_about_a_stranger_scores_zero_and_stores_nothing(evaluate):
    assert evaluate("nobody", threshold=0.1) == {"score": 0, "granted": False, "records": 0, "margin": 0}
    assert not Member.objects.exists()


def test_a_score_reads_the_clients_records_by_index_in_a_fixed_number_of_queries(report, evaluate):
    report(*[1] * 50)
    report(*[-1] * 500, client="other")
    with CaptureQueriesContext(connection) as queries:
        assert evaluate()["score"] == 50
    reads = [
        each["sql"] for each in queries if "trust_feedback" in each["sql"] or "interaction" in each["sql"]
    ]
    assert len(reads) == 2
    if connection.vendor == "sqlite":
        plans = [row[-1] for sql in reads for row in connection.cursor().execute(f"EXPLAIN QUERY PLAN {sql}")]
        assert not [step for step in plans if step.startswith("SCAN")]


def test_a_report_with_a_reference_is_stored_once_for_each_service(report):
    assert report(1, 1, reference="order-7") == {"stored": 1, "duplicates": 1}
    assert report(1, reference="order-7") == {"stored": 0, "duplicates": 1}
    assert report(1, reference="order-7", by="bank")["stored"] == 1


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"feedback": 1.01}, "feedback"),
        ({"feedback": -2}, "feedback"),
        ({"feedback": float("nan")}, "feedback"),
        ({"feedback": True}, "feedback"),
        ({"client": ""}, "client"),
        ({"client": "shop"}, "client"),
        ({"service": "two\nlines"}, "service"),
        ({"time": "2199-01-01T00:00:00Z"}, "time"),
        ({"attributes": {"amount": [1]}}, "attributes.amount"),
        ({"attributes": {"amount": 1e300}}, "attributes.amount"),
        ({"attributes": {str(number): 1 for number in range(33)}}, "attributes"),
        ({"path": ["M"] * 33}, "path"),
        ({"rating": 1}, "rating"),
    ],
)
def test_one_bad_report_is_named_and_the_whole_list_refused(service, change, field):
    body = json.dumps([GOOD, GOOD | change])
    assert fault(service.post(f"{ROOT}feedback/", body, content_type="application/json")) == (400, 1, field)
    assert not Feedback.objects.exists()
    assert not Member.objects.exists()


def test_more_than_a_thousand_reports_at_once_are_refused(service):
    assert service.post(f"{ROOT}feedback/", [GOOD] * 1001).status_code == 400


@pytest.mark.parametrize(
    ("question", "field"),
    [
        ({"function": "eigentrust"}, "function"),
        ({"function": {"filter": [ON_PATH] * 21}}, "function"),
        ({"function": 7}, "function"),
        ({"function": "ewma", "options": {"minimum": 2}}, "options"),
        ({"threshold": "high"}, "threshold"),
    ],
)
def test_a_bad_question_is_refused_by_field(service, question, field):
    assert fault(service.post(f"{ROOT}evaluate/", {"client": "carol", **question})) == (400, None, field)


def test_a_saved_function_cannot_be_replaced_until_the_operator_deletes_it(service):
    def save(name, **definition):
        return service.post(f"{ROOT}functions/", {"name": name, "definition": definition})

    assert save("mine").status_code == save("mine", aggregate="sum").status_code == 201
    assert fault(save("mine", aggregate="mean")) == fault(save("ebay")) == (409, None, "name")
    assert fault(save("big", filter=[ON_PATH] * 21)) == (400, None, "definition")
    assert fault(save("Not a name")) == (400, None, "name")
    assert service.delete(f"{ROOT}functions/mine/").status_code == 403
    assert api_client("manage").delete(f"{ROOT}functions/mine/").status_code == 204
    listed = service.get(f"{ROOT}functions/").json()["results"]
    assert [each["name"] for each in listed] == ["ebay", "peertrust", "ewma"]


def test_peertrust_heeds_the_credibility_that_the_operator_sets(service, report, evaluate):
    report(-1, attributes={"amount": 8})
    address = f"{ROOT}services/{find_member('shop').pk}/"
    assert fault(api_client("manage").put(address, {"credibility": 1.5})) == (400, None, "credibility")
    assert api_client("manage").put(address, {"credibility": 0.25}).json()["credibility"] == 0.25
    assert service.get(f"{ROOT}services/").json()["results"][0]["credibility"] == 0.25
    assert evaluate(function="peertrust")["score"] == -2
    assert evaluate(function="peertrust", options={"weight_limit": 4})["score"] == -1


def test_withdrawn_feedback_stops_counting(report, evaluate):
    report(-1)
    address = f"{ROOT}feedback/{Feedback.objects.get().pk}/withdraw/"
    assert api_client("manage").post(address, {"reason": "Wrong client."}).status_code == 204
    assert evaluate()["records"] == 0


def test_a_providers_token_reports_and_lists_only_its_own_feedback(report):
    report(1, by="bank")
    shop = api_client("read", "report", provider=make_member("shop", is_provider=True))
    assert shop.post(f"{ROOT}feedback/", [GOOD, GOOD | {"service": "bank"}]).status_code == 403
    assert shop.post(f"{ROOT}feedback/", [GOOD]).status_code == 201
    assert [each["service"] for each in shop.get(f"{ROOT}feedback/").json()["results"]] == ["shop"]
    assert shop.post(f"{ROOT}evaluate/", {"client": "carol"}).json()["score"] == 2


def test_the_wrong_scope_and_the_tokens_of_vos_and_people_are_kept_out(vo, member):
    assert api_client("read").post(f"{ROOT}feedback/", [GOOD]).status_code == 403
    for caller in api_client("report"), api_client("read", vo=vo), api_client("read", by=member):
        assert caller.post(f"{ROOT}evaluate/", {"client": "carol"}).status_code == 403


def test_a_made_up_cursor_is_refused_and_one_from_the_future_resets(service):
    assert fault(service.get(f"{ROOT}activity/", {"since": "yesterday"})) == (400, None, "since")
    assert service.get(f"{ROOT}activity/", {"since": "0-0.999999999.0"}).json()["reset"]
