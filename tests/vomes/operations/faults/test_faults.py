"""Whatever fails, nothing acknowledged is lost and nothing is decided twice."""

import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

from tests.installation import wait_for
from tests.job_files import table
from tests.processes import needs_proc
from tests.services import needs_postgres, needs_redis
from tests.visitor import Visitor, address_of
from tests.vomes.operations.faults.grid import jobs_at
from vomes.operations.serving import CELERY

pytestmark = [needs_postgres, needs_redis, needs_proc]

UPLOAD = """
    from reputation.records import uploads
    from vomes.members.actors import SYSTEM
    with open("jobs.csv", "rb") as file:
        upload = uploads.accept_upload(SYSTEM, file, name="jobs.csv", size=1, options={})
    uploads.check_upload(import_id=upload.pk)
    uploads.confirm_upload(SYSTEM, upload, skip_bad_rows=False)
"""
# Holds up the second batch, so that the first is stored and the rest is not.
HOLD_SECOND_BATCH = """
    CREATE FUNCTION wait_for_test() RETURNS trigger LANGUAGE plpgsql AS
        'BEGIN LOCK TABLE utility_monitoring IN ROW EXCLUSIVE MODE; RETURN NEW; END';
    CREATE TRIGGER second_batch BEFORE INSERT ON reputation_interaction
        FOR EACH ROW WHEN (NEW.job_id = '20500') EXECUTE FUNCTION wait_for_test()
"""


def test_a_worker_killed_during_an_import(grid, tmp_path):
    rows = jobs_at("aurora", range(21_000))
    (grid.site.folder / "jobs.csv").write_text(table(*rows))
    grid.database.sql(HOLD_SECOND_BATCH)
    progress = (
        "SELECT status, in_time + late + failed, duplicates FROM reputation_jobimport WHERE name = 'jobs.csv'"
    )
    with grid.blocking("utility_monitoring"):
        grid.site.python(UPLOAD)
        grid.kill_the_blocked_worker("import_upload")
        assert grid.site.sql(progress) == [("importing", 20_000, 0)]
    wait_for(lambda: grid.site.sql(progress) == [("done", 21_000, 0)], "the import")
    grid.database.sql("DROP TRIGGER second_batch ON reputation_interaction")
    grid.assert_as_if_undisturbed(rows, tmp_path)


def test_a_worker_killed_during_a_recompute(grid, tmp_path):
    rows = jobs_at("borealis", range(500))
    with grid.blocking("reputation_localreputations"):
        assert grid.report(rows)
        grid.kill_the_blocked_worker(("refresh_classic", "refresh_guarded"))
    grid.assert_as_if_undisturbed(rows, tmp_path)


def test_a_worker_killed_during_a_review(grid):
    failures = [row.replace("completed", "failed") for row in jobs_at("cirrus", range(140))]
    assert grid.report(failures)
    members = "member,role\ncirrus,representative\nu1@cirrus,member\nu2@cirrus,member\n"
    grid.site.run("import_members", "-", "--vo", "Astro", input=members)
    with grid.blocking("committees_flag"):
        assert grid.api("POST", "vos/astro/reviews/").status_code == 202
        grid.kill_the_blocked_worker("review_vo")
    done = "SELECT attempts FROM operations_task WHERE name = 'review_vo' AND state = 'done'"
    assert wait_for(lambda: grid.site.sql(done), "the review") == [(2,)]
    counts = [grid.site.sql(f"SELECT count(*) FROM committees_{name}") for name in ("review", "flag")]
    assert counts == [[(1,)], [(2,)]]


def test_redis_stopped_and_emptied(grid, tmp_path):
    rows = jobs_at("delta", range(200))
    grid.broker.crash()
    grid.wait_until_unwell("broker")
    assert grid.report(rows[:100])
    Visitor(grid.site).apply("astro", "Dana").confirm("Dana")
    grid.broker.start()
    grid.wait_until_well()
    assert grid.report(rows[100:])
    grid.broker.empty()
    grid.assert_as_if_undisturbed(rows, tmp_path)
    dana = "SELECT id FROM members_member WHERE full_name = 'Dana'"
    judged = f"SELECT 1 FROM committees_verdict WHERE member_id IN ({dana})"
    assert wait_for(lambda: grid.site.sql(judged), "the verdict") == [(1,)]


def test_postgresql_restarted(grid, tmp_path):
    rows = jobs_at("ember", range(200))
    assert grid.report(rows[:100])
    grid.database.crash()
    assert not grid.report(rows[100:])
    assert grid.site.health()["database"] == "cannot be reached"
    grid.database.start()
    wait_for(lambda: grid.report(rows[100:]), "the report to be taken")
    grid.assert_as_if_undisturbed(rows, tmp_path)


def test_the_mail_server_taken_away(grid):
    grid.mail.stop()
    Visitor(grid.site).apply("astro", "Finn")
    grid.wait_until_unwell("mail")
    grid.mail.start()
    grid.wait_until_well()
    assert grid.mail.recipients.count(address_of("Finn")) == 1


def test_twenty_clients_report_during_an_import(grid, tmp_path):
    rows = jobs_at("gale", range(23_000))
    (grid.site.folder / "gale.csv").write_text(table(*rows[:22_000]))
    # Half of what the clients send is in the file too, and each sends twice.
    batches = [rows[21_000 + client :: 20] for client in range(20)]
    with ThreadPoolExecutor(21) as pool:
        importing = pool.submit(grid.site.run, "import_jobs", "gale.csv")
        begun = "SELECT 1 FROM reputation_jobimport WHERE name = 'gale.csv'"
        wait_for(lambda: grid.site.sql(begun), "the import", pause=0.02)
        assert all(pool.map(grid.report, batches * 2))
        importing.result()
    grid.assert_as_if_undisturbed(rows, tmp_path)


def test_healthz_names_a_stalled_worker_and_a_stalled_beat(grid):
    for argument, part in ("--queues=quick", "quick_worker"), ("beat", "beat"):
        grid.signal(argument, signal.SIGSTOP)
        try:
            grid.wait_until_unwell(part)
        finally:
            grid.signal(argument, signal.SIGCONT)
        grid.wait_until_well()


def test_a_second_beat_does_no_harm(grid):
    vo = grid.api("POST", "vos/", {"name": "Twice"}).json()["slug"]
    with subprocess.Popen([*CELERY, "beat"], env=grid.site.environment | {"PYTHONPATH": "."}) as second:
        try:
            grid.database.sql(f"UPDATE organizations_vo SET created_at = '2020-01-01' WHERE slug = '{vo}'")
            wait_for(lambda: grid.api("GET", f"vos/{vo}/reviews/").json()["count"], "the review")
            pulse = "SELECT at FROM operations_pulse WHERE name LIKE '%start_due_reviews'"
            last = grid.site.sql(pulse)
            wait_for(lambda: grid.site.sql(pulse) != last, "another round")
            assert second.poll() is None
        finally:
            second.terminate()
    assert grid.api("GET", f"vos/{vo}/reviews/").json()["count"] == 1
