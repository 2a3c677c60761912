"""From a real job log to admitted, declined and flagged members, against `serve` and its real workers."""

import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

from tests.installation import Installation, wait_for
from tests.job_files import row, table
from tests.real_data import shared_file
from tests.visitor import Visitor

KTH = "data/swf/KTH-SP2-1996-2.1-cln.swf.gz"
KNOWN = {"1": 0.7808, "2": 0.4039, "3": 0.7223, "6": 0, "14": 0.1672, "91": 0.9999}
FOUNDERS = """member,email,role
kth,,representative
1@kth,,representative
alice,alice@example.org,admin
"""


def status_of(site, name):
    return site.sql(
        "SELECT status, a.id FROM committees_application a JOIN members_member m ON m.id = member_id "
        f"WHERE full_name = '{name}'"
    )[0]


def test_the_main_job_on_the_kth_log(tmp_path):
    log = shared_file(KTH)
    with Installation(tmp_path) as site:
        site.serve()
        site.run("import_jobs", log, "--site", "kth")
        exported = site.run("export_reputation", "--method", "classic").stdout.splitlines()[1:]
        reputation = {name: float(value) for name, _, value in (line.split(",") for line in exported)}
        assert {user: reputation[f"{user}@kth"] for user in KNOWN} == pytest.approx(KNOWN, abs=0.001)

        site.run("create_vo", "Astro")
        site.run("import_members", "-", "--vo", "Astro", input=FOUNDERS)
        alice = Visitor(site)
        alice.post("/accounts/resend/", email="alice@example.org")
        alice.confirm("Alice")

        for name, login in ("Strong", "91@kth"), ("Poor", "139@kth"), ("New", ""):
            Visitor(site).apply("astro", name, login).confirm(name)
            wait_for(lambda name=name: status_of(site, name)[0] == "undecided", f"{name} in the queue")
        for (claim,) in site.sql("SELECT id FROM members_loginclaim"):
            alice.post(f"/vo/astro/claims/{claim}/confirm/")
        statuses = [status_of(site, name)[0] for name in ("Strong", "Poor", "New")]
        assert statuses == ["admitted", "declined", "undecided"]
        case = f"/vo/astro/queue/{status_of(site, 'New')[1]}/"
        assert "Too little evidence" in alice.get(case).text
        alice.post(f"{case}admit/", reason="Her supervisor vouches for her.")
        assert status_of(site, "New")[0] == "admitted"

        now = int(time.time())
        failures = (row(day, "91@kth", "kth", now - day * 43200, outcome="failed") for day in range(1, 120))
        site.run("import_jobs", "-", input=table(*failures))
        token = site.run("create_token", "admin", "--scope", "manage").stdout.strip()
        headers = {"Authorization": f"Bearer {token}"}
        requests.patch(f"{site.url}/api/v1/vos/astro/policy/", json={"review_minutes": 1}, headers=headers)
        # As if the VO had been founded a minute ago, which spares the test that wait.
        site.sql("UPDATE organizations_vo SET created_at = '2020-01-01 00:00:00' RETURNING id")
        flagged = "SELECT full_name FROM committees_flag f JOIN members_member m ON m.id = f.member_id"
        assert ("Strong",) in wait_for(lambda: site.sql(flagged), "the scheduled review")
        assert "Strong" in alice.get("/vo/astro/reviews/").text
        assert "Traceback" not in site.output


def test_two_administrators_who_decide_at_once_make_one_decision(tmp_path):
    names = "Alice", "Bruno"
    with Installation(tmp_path) as site:
        site.serve()
        site.run("create_vo", "Astro")
        listed = "member,email,role\n" + "".join(f"{name},{name}@example.org,admin\n" for name in names)
        site.run("import_members", "-", "--vo", "Astro", input=listed.lower())
        administrators = [Visitor(site) for _ in names]
        for administrator, name in zip(administrators, names, strict=True):
            administrator.post("/accounts/resend/", email=f"{name}@example.org")
            administrator.confirm(name)
        Visitor(site).apply("astro", "New").confirm("New")
        wait_for(lambda: status_of(site, "New")[0] == "undecided", "the queue")

        case = f"/vo/astro/queue/{status_of(site, 'New')[1]}"
        with ThreadPoolExecutor() as pool:
            pages = pool.map(
                lambda who, what: who.post(f"{case}/{what}/", reason="Mine").text,
                administrators,
                ["admit", "decline"],
            )
        assert sorted("has already been" in page for page in pages) == [False, True]
        decisions = (
            "SELECT action FROM audit_auditentry WHERE action LIKE 'application.%' AND reason = 'Mine'"
        )
        assert site.sql(decisions) == [(f"application.{status_of(site, 'New')[0]}",)]
