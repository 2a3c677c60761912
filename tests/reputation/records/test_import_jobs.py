import gzip
import io
import sys

import pytest
from django.core.management import CommandError, call_command
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from reputation.formats.options import Options
from reputation.formats.outcomes import Job
from reputation.formats.source import open_source
from reputation.models import Interaction, JobImport, Reputation
from reputation.records.checking import check_file
from reputation.records.imports import import_file, store_jobs
from tests.cast import acting
from tests.job_files import (
    NOON,
    import_jobs,
    jobs_numbered,
    reputations,
    row,
    stored_numbers,
    swf,
    swf_line,
    table,
)
from tests.real_data import shared_file
from vomes.errors import Forbidden
from vomes.members.actors import COMMAND_LINE
from vomes.members.models import Member

pytestmark = pytest.mark.django_db

# The worked example of the classic method: (2 h, in time), (4 h, late), (1 h, failed), (8 h, in time).
EXAMPLE = table(
    row(4, finished=NOON + 4, requested="8:00:00"),
    row(1, finished=NOON + 1, requested="2:00:00"),
    row(2, finished=NOON + 2, requested="4:00:00", outcome="timeout"),
    row(3, finished=NOON + 3, requested="1:00:00", outcome="failed"),
    row(5, outcome="cancelled"),
)


def test_an_import_counts_every_row_and_updates_reputation(file_of):
    assert import_jobs(file_of(EXAMPLE)) == {
        "imported": 4,
        "duplicates": 0,
        "differing": 0,
        "in_time": 2,
        "late": 1,
        "failed": 1,
        "skipped": {"cancelled": 1},
    }
    stored = Reputation.objects.get(member__name="ann", method="classic")
    assert stored.value == pytest.approx(0.695561, abs=1e-6)


def test_the_kth_log_gives_the_known_reputations():
    counts = import_jobs(shared_file("data/swf/KTH-SP2-1996-2.1-cln.swf.gz"), "--site", "kth")
    found = reputations()
    assert counts["imported"] == 28_476
    assert [found[f"{user}@kth"] for user in (1, 2, 3, 6, 14, 91)] == pytest.approx(
        [0.7808, 0.4039, 0.7223, 0, 0.1672, 0.9999], abs=0.001
    )


def test_overlapping_and_repeated_rows_add_only_what_is_new(file_of, small_batches):
    import_jobs(file_of(jobs_numbered(range(5))))
    counts = import_jobs(file_of(jobs_numbered([3, 4, 5, 6, 6, 7, 5])))
    assert (counts["imported"], counts["duplicates"], counts["in_time"]) == (3, 4, 3)
    assert stored_numbers() == list(range(8))


def test_a_number_used_again_or_at_another_site_is_another_job(file_of):
    content = table(row(1), row(1, finished=NOON + 1), row(1, provider="south"))
    assert import_jobs(file_of(content))["imported"] == 3


def test_a_duplicate_that_contradicts_the_stored_job_is_counted_and_changes_nothing(file_of):
    import_jobs(file_of(table(row())))
    assert import_jobs(file_of(table(row(outcome="failed"))))["differing"] == 1
    assert Interaction.objects.get().quality == 1


def test_a_bad_row_in_the_last_file_stores_nothing_unless_bad_rows_are_skipped(file_of, small_batches):
    files = (
        file_of(jobs_numbered(range(9))),
        file_of(jobs_numbered(range(9, 19)) + row(actual="soon"), "b.csv"),
    )
    with pytest.raises(CommandError, match=r"b\.csv: line 12, column actual: 'soon' is not a duration"):
        import_jobs(*files)
    assert (stored_numbers(), JobImport.objects.count(), Member.objects.count()) == ([], 0, 0)
    counts = import_jobs(*files, "--skip-bad-rows")
    assert (counts["imported"], counts["skipped"]) == (19, {"bad_row": 1})


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        (swf(swf_line(status=-1)), [], "No job has an outcome"),
        (table(row(user=""), row(outcome="running")), [], "1 unfinished, 1 with no user"),
        (EXAMPLE, ["--timezone", "Mars/Olympus"], "no time zone named"),
        (EXAMPLE, ["--encoding", "base64"], "no text encoding named"),
        (EXAMPLE, ["--format", "pbs"], "line 1: it is not of the form"),
    ],
)
def test_a_file_with_nothing_usable_is_refused_with_the_reason(file_of, content, flags, cause):
    with pytest.raises(CommandError, match=cause):
        import_jobs(file_of(content), *flags)


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        (table(), []),
        (table(row(outcome="cancelled")), []),
        ("JobID|User|End|Elapsed|State\n", []),
        ("", ["--format", "condor"]),
    ],
)
def test_the_log_of_a_quiet_day_is_no_error(file_of, content, flags):
    assert import_jobs(file_of(content), *flags)["imported"] == 0


def test_a_file_of_cancelled_jobs_holds_up_no_other(file_of):
    assert import_jobs(file_of(table(row(outcome="cancelled"))), file_of(EXAMPLE, "b.csv"))["imported"] == 4


def test_a_missing_file_is_refused(tmp_path):
    with pytest.raises(CommandError, match="No such file"):
        import_jobs(tmp_path / "absent.csv")


def test_standard_input_is_read_with_counts_on_stdout_and_progress_on_stderr(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(EXAMPLE.encode()))))
    out, err = io.StringIO(), io.StringIO()
    call_command("import_jobs", "-", stdout=out, stderr=err)
    assert "4 imported (2 in time, 1 late, 1 failed)" in out.getvalue()
    assert "Checking standard input" in err.getvalue()


def test_a_schedulers_own_log_vets_the_site_and_a_table_does_not(file_of):
    import_jobs(file_of(swf(swf_line()), "kth.swf"), file_of(table(row())))
    assert set(Member.objects.values_list("name", "is_user", "is_provider", "is_vetted")) == {
        ("kth", False, True, True),
        ("7@kth", True, False, False),
        ("north", False, True, False),
        ("ann", True, False, False),
    }


def test_a_later_log_does_not_vet_a_site_that_the_operator_has_unvetted(file_of):
    import_jobs(file_of(swf(swf_line(1))), "--site", "kth")
    Member.objects.update(is_vetted=False)
    import_jobs(file_of(swf(swf_line(2))), "--site", "kth")
    assert not Member.objects.get(name="kth").is_vetted


def test_an_import_that_was_interrupted_is_completed_by_running_it_again(file_of, small_batches):
    def interrupt(share):
        raise KeyboardInterrupt

    path = file_of(jobs_numbered(range(8)))
    with (
        open_source(path) as source,
        check_file(source, Options(), skip_bad_rows=False, progress=float) as checked,
        pytest.raises(KeyboardInterrupt),
    ):
        import_file(COMMAND_LINE, checked, interrupt)
    assert stored_numbers() == [0, 1, 2]
    assert import_jobs(path)["imported"] == 5
    assert stored_numbers() == list(range(8))


def test_only_the_operator_stores_jobs(administrator):
    with pytest.raises(Forbidden):
        store_jobs(acting(administrator), [], name="made up")


JOBS = st.lists(
    st.builds(
        Job,
        site=st.just("north"),
        job_id=st.integers(0, 999).map(str),
        finished=st.integers(NOON, NOON + 2),  # so that many jobs finish in the same second
        user=st.sampled_from(["ann", "bob", "north"]),
        provider=st.sampled_from(["north", "ann"]),
        requested=st.sampled_from([60, 3600, 86400]),
        actual=st.just(30),
        quality=st.sampled_from([1, 1, 0, -1]),
        vo=st.sampled_from(["", "astro"]),
    ),
    min_size=2,
    max_size=12,
    unique_by=lambda job: job.job_id,
)


def reputations_after(*batches):
    with transaction.atomic():
        for batch in batches:
            store_jobs(COMMAND_LINE, batch, name="test")
            classic = reputations()
        found = classic, reputations("guarded")
        transaction.set_rollback(True)
    return found


@settings(max_examples=15)
@given(JOBS, st.data())
@pytest.mark.slow
def test_order_and_batching_do_not_change_reputation(jobs, data):
    shuffled = data.draw(st.permutations(jobs))
    cut = data.draw(st.integers(1, len(jobs) - 1))
    at_once = reputations_after(jobs)
    assert at_once[0]
    assert reputations_after(shuffled[:cut], shuffled[cut - 1 :]) == at_once
