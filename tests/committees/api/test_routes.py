"""The work of the dashboard, done through the API."""

import pytest

from committees.applications import deciding
from committees.models import Application
from tests.api import api_client, fault
from tests.background import run_pending
from tests.cast import acting, make_member
from tests.committee import apply, classic_committee, run_jobs, settled, subjects_mailed_to
from tests.query_counts import queries_of
from vomes.mail.models import Mail
from vomes.members.models import Member
from vomes.organizations.models import Membership

ASTRO = "/api/v1/vos/astro"


@pytest.fixture
def rita(vo):
    return classic_committee(vo)


@pytest.fixture
def api(vo, administrator, rita):
    return api_client("read", "manage", by=administrator, vo=vo)


def rows(response):
    assert response.status_code == 200, response.text
    return response.json()["results"]


def test_the_queue_is_read_and_a_case_decided_once(api, vo):
    apply(vo, "ann", in_time=50)
    waiting = apply(vo, "nia")
    (case,) = rows(api.get(f"{ASTRO}/applications/?waiting=true"))
    assert (case["id"], case["verdict"]["reason"]) == (waiting.pk, "too-little-evidence")

    address, decision = f"{ASTRO}/applications/{waiting.pk}/decision/", {"admit": True, "reason": "Known"}
    decided = api.post(address, decision).json()
    assert (decided["status"], decided["decided_by"]["name"]) == ("admitted", "alice")
    assert api.post(address, decision).status_code == 409
    overview = api.get(f"{ASTRO}/overview/").json()
    assert (overview["decided"], overview["automatic_share"], overview["members"]) == (2, 0.5, 3)


def test_a_decline_sends_the_same_mail_by_button_in_bulk_and_by_api(api, vo, administrator, client_of):
    cases = [apply(vo, name) for name in ("ann", "bob", "cyd", "dan")]
    Mail.objects.all().delete()
    client_of(administrator).post(f"/vo/astro/queue/{cases[0].pk}/decline/", {"reason": "No"})
    deciding.decide_many(acting(administrator), vo, [cases[1].pk], admit=False, reason="No")
    api.post(f"{ASTRO}/applications/{cases[2].pk}/decision/", {"admit": False, "reason": "No"})
    both = {"applications": [cases[2].pk, cases[3].pk], "admit": False, "reason": "No"}
    assert api.post(f"{ASTRO}/decisions/", both).json() == {"decided": 1, "skipped": 1}
    assert Mail.objects.count() == 4
    assert len({tuple(subjects_mailed_to(case.member)) for case in cases}) == 1


def test_a_verdict_shows_each_voice_to_all_but_the_one_who_was_judged(api, vo, rita):
    case = apply(vo, "ann", in_time=50)
    address = f"{ASTRO}/verdicts/{case.verdict_id}/"
    (voice,) = api.get(address).json()["voices"]
    assert (voice["representative"]["name"], voice["shared"], voice["tipped"]) == ("rita", 0, True)
    assert voice["local"] == pytest.approx(0.547723, abs=1e-6)
    assert api_client("read", by=rita).get(address).status_code == 200

    vo.administrators.create(member=case.member)
    assert api_client("read", by=case.member, vo=vo).get(address).status_code == 403
    own = api_client("read", by=case.member).get(f"/api/v1/me/applications/{case.pk}/")
    assert own.json()["verdict"]["outcome"] == "reliable"
    assert "rita" not in own.text


def test_a_representative_gives_an_opinion_and_cannot_decide_or_read_notes(api, vo, rita):
    case, hers = apply(vo, "nia"), api_client("read", "manage", by=rita)
    address = f"{ASTRO}/applications/{case.pk}"
    assert api.post(f"{address}/notes/", {"text": "Between us"}).status_code == 201
    assert rows(hers.get(f"{address}/notes/")) == []
    assert hers.post(f"{address}/decision/", {"admit": True, "reason": "Mine"}).status_code == 403
    assert api.post(f"{address}/opinions/", {"judgment": "reliable"}).status_code == 403
    assert hers.post(f"{address}/opinions/", {"judgment": "reliable"}).status_code == 201
    assert settled(case).status == "admitted"


def test_a_member_applies_is_declined_and_appeals(api, vo, outsider):
    run_jobs(outsider, failed=30)
    own = api_client("read", "manage", by=outsider)
    made = own.post("/api/v1/me/applications/", {"vo": "astro", "purpose": "Stars"})
    assert made.status_code == 201
    assert settled(Application.objects.get()).status == "declined"
    appealed = own.post(f"/api/v1/me/applications/{made.json()['id']}/appeal/", {"text": "Those were tests"})
    assert appealed.json()["status"] == "appealed"


def test_confirming_a_claim_brings_the_history(api, vo):
    run_jobs(make_member("ann@north"), in_time=50)
    case = apply(vo, "ann", ["ann@north"])
    (claim,) = rows(api.get(f"{ASTRO}/claims/?status=pending"))
    assert api.post(f"{ASTRO}/claims/{claim['id']}/confirm/").json()["status"] == "confirmed"
    assert settled(case).status == "admitted"


def test_the_policy_is_previewed_changed_and_restored(api, vo, member):
    run_jobs(member, in_time=50)
    stricter = {"least_interactions": 100}
    (change,) = api.post(f"{ASTRO}/policy/preview/", stricter).json()["changes"]
    assert (change["member"], change["before"], change["after"]) == (member.pk, "reliable", "undecided")
    before = api.get(f"{ASTRO}/policy/").json()
    changed = api.patch(f"{ASTRO}/policy/", stricter).json()
    assert (changed["version"], changed["method"]) == (before["version"] + 1, "classic")
    restored = api.post(f"{ASTRO}/policy/versions/{before['version']}/restore/").json()
    assert (restored["version"], restored["least_interactions"]) == (before["version"] + 2, 10)


@pytest.mark.parametrize("change", [{"unr": 0.7}, {"alpha": "nan"}, {"threshold": 2}, {"colour": 1}])
def test_a_bad_setting_is_named_and_changes_nothing(api, vo, change):
    versions = vo.policies.count()
    assert fault(api.patch(f"{ASTRO}/policy/", change)) == (400, None, *change)
    assert vo.policies.count() == versions


def test_representatives_are_appointed_weighted_and_removed(api, vo, member, outsider):
    seats, seat = f"{ASTRO}/representatives/", f"{ASTRO}/representatives/{member.pk}/"
    assert fault(api.post(seats, {"member": outsider.pk})) == (400, None, "member")
    assert fault(api.post(seats, {"member": member.pk, "weight": 0})) == (400, None, "weight")
    assert api.post(seats, {"member": member.pk}).json()["weight"] == 1
    assert api.patch(seat, {"weight": 0.6}).json()["weight"] == 0.6
    assert api.put(f"{ASTRO}/stance/", {"alpha": 0.9}).status_code == 403
    assert api_client("manage", by=member).put(f"{ASTRO}/stance/", {"alpha": 0.9}).json()["alpha"] == 0.9
    assert api.delete(seat).status_code == 204
    assert not vo.representatives.filter(member=member).exists()


def test_a_review_flags_and_an_appeal_reinstates(api, vo, member):
    run_jobs(member, failed=30)
    assert api.post(f"{ASTRO}/reviews/").status_code == 202
    run_pending()
    (review,) = rows(api.get(f"{ASTRO}/reviews/"))
    (verdict,) = rows(api.get(f"{ASTRO}/verdicts/?review={review['id']}&outcome=unreliable"))
    (flag,) = rows(api.get(f"{ASTRO}/flags/?status=flagged"))
    assert (flag["member"]["id"], flag["verdict"]) == (member.pk, verdict["id"])

    api.post(f"{ASTRO}/flags/{flag['id']}/confirm/", {"reason": "All failed"})
    membership = f"{ASTRO}/members/{member.pk}/"
    assert api.get(membership).json()["standing"] == "suspended"
    appeal = api_client("manage", by=member).post(f"{membership}appeal/", {"text": "Mended"}).json()
    api.post(f"{ASTRO}/appeals/{appeal['id']}/answer/", {"grant": True, "reason": "Good"})
    assert api.get(membership).json()["standing"] == "active"


def test_evaluating_stores_nothing_and_reaches_nobody_outside_the_vo(api, vo, member, outsider):
    run_jobs(member, in_time=50)
    (finding,) = api.post(f"{ASTRO}/evaluate/", {"members": [member.pk]}).json()["findings"]
    assert (finding["outcome"], member.verdicts.count()) == ("reliable", 0)
    assert fault(api.post(f"{ASTRO}/evaluate/", {"members": [outsider.pk]})) == (400, None, "members")


@pytest.mark.slow
def test_lists_take_the_same_queries_for_10_rows_and_2000(api, vo, rita):
    verdict = apply(vo, "nia").verdict

    def costs(numbers):
        members = Member.objects.bulk_create(Member(name=f"m{number}") for number in numbers)
        Membership.objects.bulk_create(Membership(vo=vo, member=each) for each in members)
        Application.objects.bulk_create(
            Application(vo=vo, member=each, verdict=verdict, claimed_by=rita) for each in members
        )
        addresses = [f"{ASTRO}/members/", f"{ASTRO}/applications/", "/api/v1/members/"]
        return [queries_of(api.get, f"{address}?page_size=1000") for address in addresses]

    assert costs(range(10)) == costs(range(10, 2000))


def test_members_without_jobs_come_last_in_either_order(api, member):
    run_jobs(member, in_time=20)
    run_pending()
    for order in "reputation", "-reputation":
        assert [row["member"]["name"] for row in rows(api.get(f"{ASTRO}/members/?order={order}"))] == [
            "mia",
            "rita",
        ]


def test_a_representative_does_not_read_the_verdicts_of_a_review(api, vo, member, rita):
    api.post(f"{ASTRO}/reviews/")
    run_pending()
    address = f"{ASTRO}/verdicts/{member.verdicts.get().pk}/"
    for route in address, f"{address}neighbours/":
        assert (api.get(route).status_code, api_client("read", by=rita).get(route).status_code) == (200, 404)
