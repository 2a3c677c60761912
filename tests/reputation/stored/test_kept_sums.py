"""Whatever has happened, a refresh from the kept sums gives what a cold recompute does."""

import numpy as np
import pytest
from django.db import connection, transaction

from reputation.formats.outcomes import Job
from reputation.models import FittedTerms, Interaction, JobSums, LocalReputations, Reputation, ScoreShard
from reputation.records.imports import store_jobs
from reputation.records.undo import remove_import, undo_import
from reputation.scoring.evidence import DAY
from reputation.scoring.guarded.assessment import score
from reputation.stored import catch_up, guarded, interactions, is_current, read_scores, sums
from reputation.stored.past import stored_jobs
from reputation.stored.refresh import refresh_guarded, refresh_guarded_part
from tests.background import run_pending
from tests.installation import Installation
from tests.job_files import NOON, row, table
from vomes.members.actors import SYSTEM
from vomes.members.linking import link_login, merge_members, unlink_login
from vomes.members.lookups import find_member
from vomes.members.models import Login, Member
from vomes.operations.background import find_task
from vomes.operations.models import Task

BLOCK = 50
WRITES = "INSERT", "UPDATE", "DELETE"


class Killed(BaseException):
    pass


def store(seed, jobs=120):
    """Jobs of six users at two sites over 12 days, so that batches and blocks share days."""
    rng = np.random.default_rng(seed)
    draws = rng.integers([6, 2, 12 * DAY, 10], size=(jobs, 4)).tolist()
    made = [
        Job("s", f"{seed}.{n}", 20_000 * DAY + at, f"u{user}", f"p{site}", 3600, 9, min(luck - 1, 1))
        for n, (user, site, at, luck) in enumerate(draws)
    ]
    return store_jobs(SYSTEM, made, name="jobs", format="sacct")


@pytest.fixture(autouse=True)
def summed(db, monkeypatch):
    monkeypatch.setattr(sums, "BLOCK_IDS", BLOCK)
    first = store(1)
    catch_up("guarded")
    return first


def stored_state():
    tables = {
        Reputation: ("member", "value", "spread", "upside", "interactions"),
        LocalReputations: ("member", "discounts", "summary", "partners"),
    }
    rows = [model.objects.filter(method="guarded").values_list(*names) for model, names in tables.items()]
    rows.append(FittedTerms.objects.values_list("block", "terms", "outages"))
    return [
        sorted(tuple(bytes(v) if isinstance(v, memoryview) else v for v in row) for row in each)
        for each in rows
    ]


def assert_as_cold():
    catch_up("guarded")
    warm = stored_state()
    everyone = np.array(Member.objects.values_list("pk", flat=True))
    from_jobs = score(stored_jobs(), everyone, everyone, *guarded.trusted_now())
    assert read_scores("guarded", everyone.tolist(), everyone.tolist()).local_value == pytest.approx(
        from_jobs.local_value
    )
    for model in JobSums, FittedTerms, ScoreShard:
        model.objects.all().delete()
    catch_up("guarded")
    assert warm == stored_state()


@pytest.fixture
def jobs_read(monkeypatch):
    """The number of jobs that each read brought."""
    counts, between = [], interactions.between

    def counting(*arguments):
        counts.append(len(rows := between(*arguments)))
        return rows

    monkeypatch.setattr(interactions, "between", counting)
    return counts


def test_a_refresh_reads_only_the_new_jobs(jobs_read):
    store(2, jobs=70)
    catch_up("guarded")
    assert sum(jobs_read) == 70
    assert_as_cold()


@pytest.mark.parametrize("undone", [0, 1, 2])
def test_after_an_undone_import(summed, undone):
    imports = [summed, store(2), store(3)]
    catch_up("guarded")
    undo_import(SYSTEM, imports[undone])
    run_pending()
    store(4, jobs=10)
    assert_as_cold()


def test_after_an_import_is_undone_while_its_jobs_are_being_summed(monkeypatch):
    job_import, packed = store(2), sums._packed

    def undo_first(block):
        monkeypatch.setattr(sums, "_packed", packed)
        undo_import(SYSTEM, job_import)
        remove_import(import_id=job_import.pk)
        return packed(block)

    monkeypatch.setattr(sums, "_packed", undo_first)
    catch_up("guarded")
    assert Interaction.objects.count() == 120
    assert_as_cold()


def test_after_a_merge_and_an_unlinked_login_no_job_is_read_again(member, jobs_read):
    changes = [
        lambda: link_login(SYSTEM, member, "u1"),
        lambda: merge_members(SYSTEM, member, find_member("u2")),
        lambda: merge_members(SYSTEM, find_member("p0"), find_member("p1")),
        lambda: unlink_login(SYSTEM, Login.objects.get(name="u1")),
    ]
    for change in changes:
        change()
        jobs_read.clear()
        catch_up("guarded")
        assert sum(jobs_read) == 0
        assert_as_cold()


def test_two_workers_each_read_their_own_share(settings, jobs_read):
    settings.VOMES_RECOMPUTE_PARTS = 2
    store(2, jobs=280)
    JobSums.objects.all().delete()
    Task.objects.all().delete()
    refresh_guarded()
    shares = []
    for task in Task.objects.order_by("pk"):
        assert not is_current("guarded")
        find_task(task.name)(**task.arguments)
        shares.append(sum(jobs_read) - sum(shares))
    assert (sum(shares), is_current("guarded")) == (400, True)
    assert shares == pytest.approx([200, 200], abs=BLOCK / 2)
    assert_as_cold()


@pytest.mark.parametrize("slower", [0, 1])
def test_of_two_workers_the_one_who_is_done_first_leaves_the_fit_to_the_other(monkeypatch, slower):
    store(2, jobs=280)
    JobSums.objects.all().delete()
    last, current = interactions.last_id(), sums._current
    share = [number for number in sums.missing_blocks(last) if number % 2 == slower]

    def let_the_other_finish_before_our_last_block(number, last):
        share.remove(number)
        if not share:
            monkeypatch.setattr(sums, "_current", current)
            refresh_guarded_part(part=1 - slower, parts=2)
            assert not is_current("guarded")
        return current(number, last)

    monkeypatch.setattr(sums, "_current", let_the_other_finish_before_our_last_block)
    refresh_guarded_part(part=slower, parts=2)
    assert is_current("guarded")


@pytest.mark.slow
def test_after_a_worker_is_killed_before_any_one_of_its_writes():
    """A kill between two writes leaves what a kill just before the second does."""
    store(2, jobs=40)
    with transaction.atomic():
        writes = []
        with connection.execute_wrapper(lambda run, sql, *rest: writes.append(sql) or run(sql, *rest)):
            catch_up("guarded")
        assert_as_cold()
        expected = stored_state()
        transaction.set_rollback(True)
    total = sum(sql.startswith(WRITES) for sql in writes)
    # The shards in the middle are written as the first and last are.
    for survived in [*range(14), *range(total - 5, total)]:
        with transaction.atomic():
            assert catch_up_killed_after(survived)
            catch_up("guarded")
            assert stored_state() == expected, survived
            transaction.set_rollback(True)


def catch_up_killed_after(writes):
    left = iter(range(writes))

    def kill(execute, sql, *rest):
        if sql.startswith(WRITES) and next(left, None) is None:
            raise Killed
        return execute(sql, *rest)

    try:
        with connection.execute_wrapper(kill):
            catch_up("guarded")
    except Killed:
        return True
    return False


@pytest.mark.slow
def test_after_a_restore(tmp_path):
    def jobs(numbers):
        outcomes = "completed", "failed", "completed", "completed", "completed"
        return table(
            *(row(n, f"u{n % 3}", finished=NOON + n * 9000, outcome=outcomes[n % 5]) for n in numbers)
        )

    source, restored = (Installation(tmp_path / name, DATABASE_URL="") for name in ("source", "restored"))
    source.run("migrate")
    source.run("import_jobs", "-", input=jobs(range(60)))
    source.run("backup", tmp_path / "backup.zip")
    restored.run("restore", tmp_path / "backup.zip")
    restored.run("import_jobs", "-", input=jobs(range(60, 90)))
    warm = restored.run("export_reputation").stdout
    assert "u0,30," in warm
    for name in "jobsums", "scoreshard":
        assert restored.sql(f"DELETE FROM reputation_{name} RETURNING id")
    assert restored.run("export_reputation").stdout == warm
