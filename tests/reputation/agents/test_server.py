"""What VOMES tells an agent, takes from it, and shows of it."""

import ast
import sys
from datetime import timedelta

import pytest
from django.utils import timezone

from reputation.agents.models import Agent, SlurmAccount
from reputation.agents.proofs import offers_for
from reputation.agents.runs import report_quiet_agents
from reputation.models import Interaction, JobImport
from tests.agents import SITE, agent_client, enrol, provider
from tests.api import api_client
from tests.cast import acting, make_member, make_person
from tests.certificates import voms_path
from tests.job_files import NOON
from tests.mailbox import mails_to
from tests.query_counts import queries_of
from vomes.api.models import Token
from vomes.members.claims import claim_logins
from vomes.members.models import Login

PHYSICS = f"{SITE}accounts/physics/?members=astro"
ROW = f"1|slurm-name|main|ann|{NOON}|00:10:00|01:00:00|COMPLETED"


def report(client, failures=(), **account):
    quiet = {"name": "physics", "members": "astro", "changes": {}, "others": [], "notes": [], "failures": []}
    run = {"jobs": 0, "failures": list(failures), "accounts": [quiet | account]}
    assert client.post(f"{SITE}runs/", run).status_code == 200


def test_each_login_at_the_site_has_its_members_standing(vo, other_vo):
    now = timezone.now()
    enrol(vo, "good")
    enrol(vo, "new", probation_until=now)
    enrol(vo, "suspended", status="suspended", probation_until=now)
    enrol(vo, "expired", expires_at=now)
    enrol(vo, "unsigned", signature_due_at=now)
    enrol(vo, "left", status="left")
    enrol(other_vo, "stranger")
    holder = vo.memberships.create(member=make_member("far@beta")).member
    Login.objects.create(name="shout@ALPHA", member=holder)
    for name, confirmer in (("ours@alpha", vo), ("theirs@alpha", other_vo)):
        Login.objects.create(name=name, member=holder, basis="vo").confirmed_in.add(confirmer)
    assert agent_client().get(PHYSICS).json()["logins"] == {
        **{"good": "active", "ours": "active", "new": "probation", "left": "gone"},
        **dict.fromkeys(["suspended", "expired", "unsigned"], "blocked"),
    }


def test_an_unknown_group_is_an_error_and_not_an_empty_list(vo):
    assert agent_client().get(f"{PHYSICS}/typo").status_code == 400


def test_the_answer_and_the_page_take_as_many_queries_for_many_members(vo, administrator, client_of):
    agent, browser = agent_client(), client_of(administrator)
    enrol(vo, "first")
    vo.memberships.create(member=make_member("first@beta"))
    report(agent)
    few = queries_of(agent.get, PHYSICS), queries_of(browser.get, "/vo/astro/connect/")
    enrol(vo, *(f"user{number}" for number in range(30)))
    for number in range(30):
        vo.memberships.create(member=make_member(f"user{number}@beta"))
    assert (queries_of(agent.get, PHYSICS), queries_of(browser.get, "/vo/astro/connect/")) == few


def test_a_sites_token_reaches_its_own_site_and_nothing_else(vo, operator, client_of, client):
    page = client_of(operator).post("/vo/astro/connect/slurm/", {"site": "alpha", "account": "physics"})
    secret = page.context["secret"]
    assert Token.objects.get().owner is None

    def status(method, path):
        return client.generic(method, path, headers={"Authorization": f"Bearer {secret}"}).status_code

    assert status("GET", PHYSICS) == 200
    elsewhere = [
        "/api/v1/sites/beta/agent/",
        "/scim/v2/Users",
        "/vo/astro/grid-mapfile",
        voms_path(vo, secret),
    ]
    assert [status("GET", path) for path in elsewhere] == [403] * 4
    assert status("POST", "/api/v1/interactions/") == 403


def test_a_vos_token_keeps_its_own_account_and_reports_nothing(vo, other_vo, administrator):
    own = api_client("report", "export", by=administrator, vo=vo)
    assert own.get(f"{SITE}agent/").json()["may_report"] is False
    assert own.post(f"{SITE}jobs/", {"rows": [ROW]}).status_code == 403
    assert own.post(f"{SITE}proofs/", {"proofs": []}).status_code == 403
    assert own.get(PHYSICS.replace("astro", "bio")).status_code == 403
    assert own.put(PHYSICS, {"overrides": {"root|": {}}}).status_code == 200
    assert agent_client().get(PHYSICS).json()["overrides"] == {}


def test_a_users_login_cannot_become_a_site(operator, member, client_of):
    page = client_of(operator).post("/vo/astro/connect/slurm/", {"site": "mia", "account": "physics"})
    assert ("is a user" in page.text, Token.objects.count()) == (True, 0)


def test_a_bad_row_is_named_and_holds_up_no_other(db):
    agent = agent_client()
    answer = agent.post(
        f"{SITE}jobs/", {"rows": [ROW.replace("COMPLETED", "ODD"), ROW], "until": NOON}
    ).json()
    assert (answer["imported"], "'ODD' is not a known outcome" in answer["failures"][0]) == (1, True)
    assert Interaction.objects.get().user.name == "ann@alpha"
    assert agent.post(f"{SITE}jobs/", {"rows": [ROW]}).json()["imported"] == 0
    assert (JobImport.objects.count(), agent.get(f"{SITE}agent/").json()["jobs_until"]) == (1, NOON)


@pytest.fixture
def claimant(vo):
    agent, ann = agent_client(), make_person("ann")
    claim_logins(acting(ann), ann, ["ann@alpha", "ann@beta"])
    assert offers_for(ann) == []
    agent.post(f"{SITE}jobs/", {"rows": [], "until": NOON})
    report(agent)
    return ann


@pytest.mark.parametrize(
    ("login", "hours", "proved"), [("ann", 11, ["ann"]), ("eve", 0, []), ("ann", 25, [])]
)
def test_a_code_proves_only_its_own_login_and_not_for_long(claimant, time_machine, login, hours, proved):
    [offer] = offers_for(claimant)
    time_machine.move_to(timezone.now() + timedelta(hours=hours))
    answer = agent_client().post(f"{SITE}proofs/", {"proofs": [{"login": login, "code": offer.code}]})
    assert answer.json()["proved"] == proved
    assert claimant.logins.filter(basis="job").count() == len(proved)


def test_a_code_is_worth_nothing_at_another_site(claimant):
    [offer] = offers_for(claimant)
    beta = api_client("report", "export", provider=provider("beta"))
    proofs = {"proofs": [{"login": "ann", "code": offer.code}]}
    assert beta.post("/api/v1/sites/beta/proofs/", proofs).json()["proved"] == []


def test_the_operator_is_told_once_when_a_site_goes_quiet(vo, operator, time_machine):
    def wait(**length):
        time_machine.move_to(timezone.now() + timedelta(**length))
        report_quiet_agents()
        return [mail.subject for mail in mails_to(operator.email)]

    agent = agent_client()
    for _ in range(4):
        report(agent)
        assert wait(hours=1) == []
    assert wait(hours=1) == []
    assert wait(hours=2) == wait(days=1) == ["The Slurm agent at alpha has gone quiet"]
    report(agent)
    assert not Agent.objects.get().is_quiet
    Token.objects.update(revoked_at=timezone.now())
    assert len(wait(days=9)) == 1


def test_the_operator_is_told_once_of_a_failure(vo, operator):
    agent = agent_client()
    for _ in range(2):
        report(agent, failures=["sacct failed"])
    assert ["- sacct failed" in mail.body for mail in mails_to(operator.email)] == [True]


def test_a_mistyped_account_is_forgotten_once_no_run_names_it(vo, time_machine):
    agent = agent_client()
    report(agent, name="retired", changes={"added": ["bob"]})
    report(agent, name="fysics")
    SlurmAccount.objects.update(failures=["No such account."])
    for days, names in ((0, {"retired", "fysics", "physics"}), (2, {"retired", "physics"})):
        time_machine.move_to(timezone.now() + timedelta(days=days))
        report(agent)
        assert {account.name for account in SlurmAccount.objects.all()} == names


def test_the_connect_page_shows_a_vo_its_own_part_of_the_last_run(administrator, member, outsider, client_of):
    agent = agent_client()
    report(agent, changes={"blocked": ["bob"]}, others=["<b>root"])
    report(agent, ["squeue failed"], others=["<b>root"])
    page = client_of(administrator).get("/vo/astro/connect/").text
    for text in ("Slurm at alpha", ": bob", "&lt;b&gt;root", "squeue failed", "1 member has no login", "Mia"):
        assert text in page
    assert "bob" not in client_of(outsider).get("/vo/bio/connect/").text


def test_the_agent_is_served_to_anyone_and_is_python_3_9(db, client):
    source = ast.parse(client.get("/sites/agent/slurm.py").content, feature_version=(3, 9))
    modules = [node.module for node in ast.walk(source) if isinstance(node, ast.ImportFrom)]
    modules += [name.name for node in ast.walk(source) if isinstance(node, ast.Import) for name in node.names]
    assert {module.partition(".")[0] for module in modules} <= sys.stdlib_module_names
