"""Incremental trust on stored jobs: as a judge, by the API, and beside the other models."""

import pytest

from committees.policy.policies import change_policy
from tests.api import api_client, fault
from tests.committee import apply, run_jobs, seat
from vomes.members.actors import SYSTEM
from vomes.members.lookups import find_member


@pytest.mark.parametrize("combination", ["linear", "mamdani"])
def test_a_committee_can_judge_by_incremental_trust(vo, administrator, client_of, combination):
    change_policy(SYSTEM, vo, judge="incremental", trust_combination=combination)
    run_jobs(seat(vo, "rita"), in_time=20)
    good, turned = apply(vo, "ann", in_time=30), apply(vo, "bob", in_time=60, failed=12)
    assert (good.status, turned.status) == ("admitted", "declined")
    assert "By incremental trust" in client_of(administrator).get(f"/vo/astro/queue/{good.pk}/").text


def test_the_api_tells_how_far_a_provider_should_trust_a_member_now(member):
    operators = api_client("read")

    def trust(client=operators, **query):
        return client.get("/api/v1/incremental-trust/", {"member": "mia", "observer": "cluster"} | query)

    run_jobs(member, in_time=30)
    assert trust().json()["trust"] > 0.4
    run_jobs(member, failed=10)
    assert trust().json()["trust"] < -0.4
    assert fault(trust(forgetting="nan"))[0] == 400
    site = find_member("cluster")
    assert trust(api_client("read", provider=site), member="cluster", observer="mia").status_code == 403


def test_the_member_page_compares_all_the_models(vo, member, administrator, client_of):
    run_jobs(member, in_time=20, failed=5)
    page = client_of(administrator).get(f"/vo/astro/members/{member.pk}/models/").text
    assert [
        name for name in ("Classic", "eBay", "EWMA", "Discrete", "Beta", "Mamdani") if name not in page
    ] == []
