import json

import pytest
from django.apps import apps
from django.contrib.auth import get_user
from django.core import serializers
from django.urls import reverse

from committees.applications import applying
from committees.applications.sponsoring import answer_request
from committees.models import Application, Note
from committees.policy.policies import change_policy
from reputation.formats.outcomes import Job
from reputation.models import Interaction
from reputation.records.imports import store_jobs
from reputation.stored.overrides import set_override
from tests.cast import PASSWORD, acting, make_person
from tests.committee import classic_committee, run_jobs, settled
from vomes.errors import Forbidden, Refusal
from vomes.mail.outbox import queue_text
from vomes.members.accounts import register
from vomes.members.actors import SYSTEM
from vomes.members.claims import claim_logins, confirm_claim
from vomes.members.confirmation import take_possession
from vomes.members.erasure import erase
from vomes.members.linking import link_login
from vomes.members.lookups import find_member
from vomes.members.models import Account, Login
from vomes.organizations.invitations import invite
from vomes.organizations.memberships import admit, suspend


def new_person(email, name):
    account = register(email, name, "Analytical Society")
    take_possession(account, PASSWORD)
    return account.member


@pytest.fixture
def ada(vo, other_vo, administrator):
    """A suspended member with a job, an application, a claim and an invitation."""
    ada = new_person("Countess@example.org", "Ada Lovelace")
    link_login(SYSTEM, ada, "u17@kth")
    store_jobs(SYSTEM, [Job("kth", "1", 1, "u17@kth", "kth", 60, 9, -1)], name="jobs")
    application = Application.objects.create(
        vo=vo, member=ada, purpose="Bernoulli numbers", status="admitted", decided_by=administrator
    )
    Note.objects.create(application=application, author=administrator, text="Ask Babbage")
    claim_logins(acting(ada), ada, ["byron@kth"])
    suspend(SYSTEM, admit(SYSTEM, vo, ada), "Lovelace mined coins")
    invite(SYSTEM, other_vo, [ada.email])
    queue_text(administrator.email, "Ada Lovelace has applied", "Write to Countess@example.org")
    return ada


def everything_stored():
    rows = [row for model in apps.get_models() for row in model._base_manager.all()]
    return serializers.serialize("json", rows).lower()


def downloaded(client):
    return json.loads(b"".join(client.get(reverse("members:download")).streaming_content))


def test_the_download_has_their_data_from_every_app_and_no_secret(ada, client_of):
    data = downloaded(client_of(ada))
    assert data["member"][0]["full_name"] == "Ada Lovelace"
    assert data["committees.Application.member"][0]["purpose"] == "Bernoulli numbers"
    assert data["reputation.Interaction.user"][0]["provider__name"] == "kth"
    assert data["organizations.Membership.member"][0]["status_reason"] == "Lovelace mined coins"
    for hidden in (ada.account.password, "decided_by", "Babbage"):
        assert hidden not in json.dumps(data)


def test_an_administrators_download_has_their_notes_but_not_the_cases_they_decided(
    ada, administrator, client_of
):
    text = json.dumps(downloaded(client_of(administrator)))
    assert "Ask Babbage" in text
    assert "Bernoulli" not in text


def test_after_erasure_no_table_holds_a_word_about_them(ada, client):
    words = ["lovelace", "countess", "analytical", "bernoulli", "babbage", "byron"]
    assert all(word in everything_stored() for word in words)
    client.post(reverse("account_login"), {"login": ada.email, "password": PASSWORD})
    client.post(reverse("account_reauthenticate"), {"password": PASSWORD})
    client.post(reverse("members:erase"), {"understood": "on"})
    assert not get_user(client).is_authenticated
    stored = everything_stored()
    assert [word for word in words if word in stored] == []


def test_nor_does_a_word_stay_of_a_sponsor(vo, administrator):
    sponsor = new_person("Countess@example.org", "Ada Lovelace")
    vo.administrators.create(member=sponsor)
    classic_committee(vo)
    change_policy(SYSTEM, vo, sponsors="committee")
    run_jobs(known := make_person("known"), in_time=50)
    cases = [
        settled(applying.apply(acting(each), vo, each, "Work", sponsor="Ada Lovelace"))
        for each in (make_person("new"), known)
    ]
    answer_request(acting(sponsor), cases[0].sponsorship, vouch=True, comment="Lovelace's student")
    assert [settled(case).status for case in cases] == ["admitted", "admitted"]
    erase(acting(sponsor), sponsor)
    assert "lovelace" not in everything_stored()


def test_erasure_washes_neither_a_history_nor_a_suspension(ada, vo, administrator):
    erase(acting(ada), ada)
    again = new_person("countess@example.org", "A. King")
    confirm_claim(acting(administrator), claim_logins(acting(again), again, ["u17@kth"])[0], vo)
    assert Interaction.objects.get().user.member == again
    assert admit(SYSTEM, vo, again).standing == "suspended"


def test_a_name_that_jobs_were_reported_under_stays_as_a_login(ada):
    name = ada.name
    Interaction.objects.update(user=Login.objects.get(name=name))
    erase(acting(ada), ada)
    assert find_member(name) == ada


def test_the_last_administrator_or_operator_hands_over_first(administrator, operator, member):
    for last, cause in ((administrator, "last administrator of Astro"), (operator, "last operator")):
        with pytest.raises(Refusal, match=cause):
            erase(acting(last), last)
    with pytest.raises(Forbidden):
        erase(acting(administrator), member)
    assert Account.objects.count() == 3


def test_the_download_leaves_out_how_others_have_judged_them(member, outsider, client_of):
    set_override(acting(outsider), outsider, member, 0.1, "Between us")
    assert "Between us" not in json.dumps(downloaded(client_of(member)))
    assert "Between us" in json.dumps(downloaded(client_of(outsider)))
