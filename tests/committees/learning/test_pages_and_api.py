import pytest
from django.template import Context, Template
from django.urls import reverse

from committees.judging.evaluation import evaluate
from committees.judging.storage import store
from committees.policy.policies import change_policy, current_policy
from tests.api import api_client, fault
from vomes.members.actors import COMMAND_LINE
from vomes.members.lookups import find_member

TABLE = "/api/v1/vos/astro/learning-table/"


def verdict_on(vo, member, **changes):
    change_policy(COMMAND_LINE, vo, threshold=0.6, **changes)
    return store(evaluate(current_policy(vo), [member.pk])).verdicts.get()


def test_a_representative_sees_corrects_and_resets_their_table(rita, client_of):
    browser, poor = client_of(rita.member), find_member("poor").pk
    page = reverse("learning:table", args=["astro"])
    assert "2 reliable, 0 indeterminate and 1 unreliable" in browser.get(page).text
    browser.post(reverse("learning:correct", args=["astro", poor]), {"judgment": "indeterminate"})
    narrowed = browser.get(page, {"judgment": "indeterminate"}).text
    assert "40 in time, 0 late, 60 failed" in narrowed
    assert "Your correction" in narrowed
    assert "From your dealings" not in narrowed
    browser.post(reverse("learning:reset", args=["astro", poor]))
    assert "Your correction" not in browser.get(page).text


@pytest.mark.parametrize("who", ["member", "administrator", "outsider"])
def test_only_a_representative_has_a_table(rita, client_of, request, who):
    person = request.getfixturevalue(who)
    assert client_of(person).get(reverse("learning:table", args=["astro"])).status_code == 403
    assert api_client("read", by=person).get(TABLE).status_code == 403


def test_the_api_reads_corrects_and_resets_the_same_table(rita):
    api, row = api_client("read", "manage", by=rita.member), f"{TABLE}{find_member('poor').pk}/"
    assert fault(api.put(row, {"judgment": "splendid"})) == (400, None, "judgment")
    assert api.put(row, {"judgment": "reliable"}).status_code == 204
    poor = next(each for each in api.get(TABLE).json()["results"] if each["member"]["name"] == "poor")
    assert (poor["origin"], poor["failed"], poor["reliable"]) == ("correction", 60, 1)
    assert [api.delete(row).status_code for _ in range(2)] == [204, 409]


@pytest.mark.parametrize(("judge", "is_shown"), [("fknn", True), ("thresholds", False)])
def test_the_case_fragment_shows_neighbours_only_for_their_judge(vo, rita, run_jobs, judge, is_shown):
    verdict = verdict_on(vo, run_jobs("ann", 49, 0, 1), judge=judge)
    html = Template("{% load learning %}{% neighbours verdict %}").render(Context({"verdict": verdict}))
    for words in "49 in time, 0 late, 1 failed", "Someone outside this VO", "94%":
        assert (words in html) == is_shown


def test_neighbours_are_kept_from_the_member_judged_and_from_other_vos(
    vo, rita, administrator, outsider, run_jobs
):
    verdict = verdict_on(vo, run_jobs("alice", 49, 0, 1))
    address = f"/api/v1/vos/astro/verdicts/{verdict.pk}/neighbours/"
    (seat,) = api_client("read", vo=vo).get(address).json()["results"]
    assert [each["weight"] for each in seat["neighbours"]] == [0.9412, 0.0588]
    assert api_client("read", by=administrator).get(address).status_code == 403
    assert api_client("read", by=outsider).get(address).status_code == 403
    assert api_client("read", by=outsider).get(address.replace("astro", "bio")).status_code == 404
