import pytest
from django.utils import timezone

from tests.api import api_client, fault
from tests.cast import make_member

BASE = "/api/v1/vos/astro/utility/"
SEEN = {"provider": "north", "user": "mia", "time": "2025-01-01T00:00:00Z"}
MEASURED = SEEN | {"issue": "throughput", "measured": 80}


@pytest.fixture
def api(vo, north):
    return api_client("read", "report", "manage", vo=vo)


def test_from_terms_to_the_brokers_advice(api, add_site):
    add_site("south")
    api.post(BASE + "slas/", {"provider": "north", "issue": "throughput", "level": 400, "user": None})
    rule = api.post(BASE + "rules/", {"action": "mine", "penalty": 0.75}).json()
    events = [MEASURED, MEASURED, MEASURED | {"provider": "south"}, SEEN | {"action": "mine"}]
    assert (rule["permitted"], rule["user"]) == (False, None)
    assert api.post(BASE + "events/", events).json() == {"stored": 3, "duplicates": 1}
    assert api.get(BASE + "broker/", {"jobs": 11}).json() == {
        "providers": [
            {"member": "south", "reputation": 0.8, "deviation": 0, "events": 1, "share": 0.8, "jobs": 9},
            {"member": "north", "reputation": 0.2, "deviation": 0, "events": 1, "share": 0.2, "jobs": 2},
        ],
        "users": [{"member": "mia", "reputation": 0.25, "deviation": 0, "events": 1}],
    }


def test_the_broker_marks_those_who_have_no_events(api):
    assert api.get(BASE + "broker/").json()["providers"] == [
        {"member": "north", "reputation": None, "deviation": None, "events": 0, "share": 1, "jobs": 100}
    ]


def test_events_are_read_back_as_reported(api):
    api.post(BASE + "events/", [MEASURED, SEEN | {"action": "submit"}])
    (event,) = api.get(BASE + "events/", {"member": "north"}).json()["results"]
    assert (event["time"], event["measured"], event["action"], event["utility"]) == (
        SEEN["time"],
        80,
        None,
        0.8,
    )


def test_readings_are_filtered_and_paged(api, report):
    report(80)
    report("mine")
    assert api.get(BASE + "reputations/", {"page_size": 1, "page": 2}).json()["results"][0]["member"] == "mia"
    (row,) = api.get(BASE + "reputations/", {"by": "consumer", "member": "north"}).json()["results"]
    assert (row["consumer"], row["issue"], row["vo"], row["reputation"]) == (
        "mia",
        "throughput",
        "astro",
        0.8,
    )
    (row,) = api_client("read").get("/api/v1/utility/reputations/", {"role": "user"}).json()["results"]
    assert (row["member"], row["vo"], row["reputation"]) == ("mia", None, 0.5)


def test_terms_are_listed_changed_and_removed(api):
    for route in ("slas/", "rules/"):
        (term,) = api.get(BASE + route).json()["results"]
        assert [api.delete(f"{BASE}{route}{term['id']}/").status_code for _ in range(2)] == [204, 404]
    api.put(BASE + "settings/", {"memory_days": 7, "default_penalty": 1})
    assert api.get(BASE + "settings/").json() == {"memory_days": 7, "default_penalty": 1}


@pytest.mark.parametrize(
    ("route", "body", "item", "field"),
    [
        ("slas/", {"provider": "north", "issue": "uptime", "level": 0}, None, "level"),
        ("slas/", {"provider": "north", "issue": "uptime", "level": "NaN"}, None, "level"),
        ("rules/", {"action": "mine", "penalty": 2}, None, "penalty"),
        ("events/", [MEASURED, MEASURED | {"measured": -1}], 1, "measured"),
        ("events/", [MEASURED | {"time": "soon"}], 0, "time"),
        ("events/", [MEASURED] * 1001, None, None),
    ],
)
def test_bad_input_gets_a_400_that_names_the_field(api, route, body, item, field):
    assert fault(api.post(BASE + route, body)) == (400, item, field)


@pytest.mark.parametrize(("by", "field"), [("consumer", "member"), ("ci", "by")])
def test_a_bad_reading_is_named(api, by, field):
    assert fault(api.get(BASE + "reputations/", {"by": by})) == (400, None, field)


def test_a_closed_vo_answers_409_and_can_still_be_read(api, vo, report):
    report(50)
    type(vo).objects.update(closed_at=timezone.now())
    assert api.post(BASE + "events/", [MEASURED]).status_code == 409
    assert api.get(BASE + "reputations/").json()["results"][0]["reputation"] == 0.5


def test_tokens_stay_within_their_vo_provider_and_scope(api, other_vo, report, add_site):
    south = api_client("read", "report", provider=add_site("south"))
    report(50)
    assert south.post(BASE + "events/", [MEASURED | {"provider": "south"}]).status_code == 201
    assert [event["member"] for event in south.get(BASE + "events/").json()["results"]] == ["south"]
    refused = [
        south.post(BASE + "events/", [MEASURED]),
        south.get(BASE + "broker/"),
        api.get("/api/v1/utility/reputations/"),
        api_client("read", vo=other_vo).get(BASE + "reputations/"),
        api_client("read").post(BASE + "events/", [MEASURED]),
        api_client("report").post(BASE + "rules/", {"action": "mine", "penalty": 0}),
    ]
    assert {response.status_code for response in refused} == {403}


def test_a_provider_that_does_not_serve_the_vo_reports_nothing_in_it(vo, member):
    client = api_client("report", provider=make_member("archive", is_provider=True))
    event = {"provider": "archive", "user": "mia", "time": "2025-01-01T00:00:00Z", "action": "mining"}
    assert client.post("/api/v1/vos/astro/utility/events/", [event]).status_code == 403
