import pytest

from reputation.formats import limits
from reputation.models import Interaction, JobImport
from reputation.records.undo import undo_import
from tests.api import api_client, fault
from tests.background import run_pending
from tests.cast import make_member
from tests.job_files import NOON, import_jobs, reputations, row, table
from vomes.members.actors import COMMAND_LINE
from vomes.members.models import Member

pytestmark = pytest.mark.django_db

URL = "/api/v1/interactions/"


def job(**changes):
    plain = {"id": 1, "user": "ann", "provider": "north", "finished": "2025-03-14T12:00:00Z"}
    return plain | {"requested": "1:00:00", "actual": 600, "outcome": "completed"} | changes


def test_a_report_is_stored_and_is_safe_to_send_again():
    client = api_client("report")
    jobs = [job(), job(id=None, outcome="failed", requested=None), job(id=3, outcome="cancelled")]
    first, second = client.post(URL, jobs), client.post(URL, jobs)
    assert (first.status_code, first.json()["imported"], first.json()["skipped"]) == (
        201,
        2,
        {"cancelled": 1},
    )
    assert (second.status_code, second.json()["imported"], second.json()["duplicates"]) == (200, 0, 2)
    assert set(reputations()) == {"ann", "north"}
    assert not Member.objects.filter(is_vetted=True).exists()


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("user", ""),
        ("user", "x" * 201),
        ("provider", None),
        ("finished", "2999-01-01"),
        ("finished", "03/04/2025"),
        ("actual", -1),
        ("actual", -2.5),
        ("actual", True),
        ("requested", [1]),
        ("outcome", "splendid"),
        ("reqested", 60),
    ],
)
def test_one_bad_item_is_named_and_nothing_is_stored(field, value):
    response = api_client("report").post(URL, [job(), job(id=2, **{field: value})])
    assert fault(response) == (400, 1, field)
    assert not Interaction.objects.exists()


@pytest.mark.parametrize("body", [[], job(), [job()] * (limits.API_BATCH_ITEMS + 1)], ids=len)
def test_a_report_is_a_list_within_the_limit(body):
    assert api_client("report").post(URL, body).status_code == 400


def test_a_providers_token_reports_and_reads_only_that_providers_jobs():
    api_client("report").post(URL, [job(provider="south")])
    client = api_client("read", "report", provider=make_member("north", is_provider=True))
    assert client.post(URL, [job(), job(id=2, provider="south")]).status_code == 403
    assert client.get(URL).json()["count"] == 0
    assert client.post(URL, [job()]).status_code == 201
    assert [each["provider"] for each in client.get(URL).json()["results"]] == ["north"]


def test_other_tokens_cannot_report(client, vo):
    assert client.post(URL, [job()], content_type="application/json").status_code == 401
    assert api_client("read").post(URL, [job()]).status_code == 403
    assert api_client("report", vo=vo).post(URL, [job()]).status_code == 403


def test_a_job_that_was_also_reported_outlasts_the_undoing_of_its_file(file_of):
    import_jobs(file_of(table(row(1), row(2))))
    assert api_client("report").post(URL, [job()]).json()["duplicates"] == 1
    undo_import(COMMAND_LINE, JobImport.objects.get(origin="command"))
    run_pending()
    assert Interaction.objects.get().job_id == "1"


def test_jobs_are_listed_newest_first_and_can_be_filtered(django_assert_max_num_queries):
    client = api_client("read", "report")
    client.post(URL, [job(), job(id=2, user="bob", finished=NOON + 60, outcome="node_fail", vo="astro")])

    def ids(**query):
        return [each["id"] for each in client.get(URL, query).json()["results"]]

    with django_assert_max_num_queries(3):
        newest = client.get(URL).json()["results"][0]
    assert newest == {
        "id": "2",
        "site": "north",
        "user": "bob",
        "provider": "north",
        "finished": "2025-03-14T12:01:00Z",
        "requested": 3600,
        "actual": 600,
        "outcome": "failed",
        "provider_fault": True,
        "vo": "astro",
    }
    assert ids(member="north") == ["2", "1"]
    assert ids(user="ann") == ids(outcome="in_time") == ids(before="2025-03-14T12:01:00Z") == ["1"]
    assert ids(vo="astro") == ids(since="2025-03-14T12:01:00Z") == ["2"]
