import pytest

from reputation.formats.outcomes import Job
from reputation.records.imports import store_jobs
from tests.api import api_client, fault
from vomes.members.actors import SYSTEM
from vomes.members.lookups import find_member

WORKED_EXAMPLE = [(2, 1), (4, 0), (1, -1), (8, 1)]
CLASSIC = {"method": "classic", "catch_up": "true"}


@pytest.fixture
def address(member):
    jobs = [
        Job("north", str(number), 1000 + number, "mia", "north", hours * 3600, 60, quality)
        for number, (hours, quality) in enumerate(WORKED_EXAMPLE)
    ]
    store_jobs(SYSTEM, jobs, name="jobs")
    return f"/api/v1/members/{member.pk}"


def test_global_local_and_history_give_the_worked_example(address):
    api = api_client("read")
    shown = api.get(f"{address}/reputation/", CLASSIC).json()
    assert (shown["value"], shown["is_current"]) == (pytest.approx(0.695561, abs=1e-6), True)
    assert shown["partners"] == [{"partner": "north", "in_time": 2, "late": 1, "failed": 1}]
    (local,) = api.get(f"{address}/reputation/local/", CLASSIC).json()["results"]
    assert (local["observer"]["name"], local["value"]) == ("north", shown["value"])
    points = api.get(f"{address}/reputation/history/", CLASSIC).json()["points"]
    assert (len(points), points[-1]["value"]) == (4, pytest.approx(shown["value"]))
    (listed,) = api.get("/api/v1/reputations/", CLASSIC | {"login": "mia"}).json()["results"]
    assert listed["value"] == pytest.approx(shown["value"])


def test_an_answer_says_when_the_workers_are_behind(address):
    assert not api_client("read").get(f"{address}/reputation/").json()["is_current"]
    assert fault(api_client("read").get(f"{address}/reputation/?method=x")) == (400, None, "method")


def test_a_member_reads_their_own_reputation_but_not_who_saw_them_how(address, member, outsider):
    own = api_client("read", by=member)
    assert own.get(f"{address}/reputation/").status_code == 200
    assert own.get(f"{address}/reputation/local/").status_code == 403
    assert api_client("read", by=outsider).get(f"{address}/reputation/").status_code == 404


def test_a_representative_overrides_one_local_reputation_until_they_clear_it(address, member, vo, outsider):
    north = vo.memberships.create(member=find_member("north")).member
    override, own = f"/api/v1/vos/astro/overrides/{north.pk}/", api_client("read", "manage", by=member)

    def seen(**binding):
        local = api_client("read", **binding).get(f"/api/v1/members/{north.pk}/reputation/local/", CLASSIC)
        return [(round(row["value"], 4), row["is_overridden"]) for row in local.json()["results"]]

    assert own.put(override, {"value": 0.1}).status_code == 403
    assert seen(vo=vo) == []
    vo.representatives.create(member=member)
    assert own.put(f"/api/v1/vos/astro/overrides/{outsider.pk}/", {"value": 0.1}).status_code == 404
    assert own.put(override, {"value": 0.1}).status_code == 200
    assert seen() == seen(vo=vo) == [(0.1, True)]
    assert own.delete(override).status_code == 204
    assert seen() == [(0.6956, False)]


def test_a_person_cannot_start_a_guarded_recompute(address, member):
    assert api_client("read", by=member).get(f"{address}/reputation/?catch_up=true").status_code == 403


def test_the_models_are_compared_on_one_history(address):
    courses = api_client("read").get(f"{address}/models/").json()["courses"]
    latest = {course["name"]: course["values"][-1] for course in courses}
    assert (latest["Classic"], latest["eBay"]) == (pytest.approx(0.695561, abs=1e-6), 1)
