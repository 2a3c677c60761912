import pytest
from django.db import transaction
from hypothesis import given, settings
from hypothesis import strategies as st

from reputation.formats.outcomes import Job
from reputation.models import Holding, Interaction, JobImport
from reputation.records.batches import Batch
from reputation.records.imports import begin, store_jobs
from reputation.records.storing import store_batches
from reputation.records.undo import remove_import, undo_import
from reputation.trust.reports import NewFeedback, report_feedback
from tests.background import run_pending
from tests.cast import acting
from tests.job_files import import_jobs, jobs_numbered, read, reputations, stored_numbers, swf, swf_line
from vomes.errors import Conflict, Forbidden
from vomes.members.actors import COMMAND_LINE, SYSTEM
from vomes.members.models import Member
from vomes.organizations.models import Membership

pytestmark = pytest.mark.django_db


def store(numbers, **fields):
    return store_jobs(COMMAND_LINE, read(jobs_numbered(numbers, **fields)), name="test")


def undo(job_import):
    undo_import(COMMAND_LINE, job_import)
    remove_import(import_id=job_import.pk)


@pytest.mark.parametrize("method", ["classic", "guarded"])
def test_undoing_restores_the_reputations(small_batches, method):
    store(range(5))
    before = reputations(method)
    mistake = store(range(5, 15), outcome="failed")
    assert reputations(method) != before
    undo(mistake)
    assert reputations(method) == before


@settings(max_examples=15)
@given(st.lists(st.lists(st.integers(0, 9), min_size=1, max_size=8), min_size=2, max_size=3), st.data())
@pytest.mark.slow
def test_what_is_left_is_what_the_other_imports_brought(files, data):
    with transaction.atomic():
        standing = {store(numbers): numbers for numbers in files}
        for job_import in data.draw(st.permutations(list(standing))):
            undo(job_import)
            del standing[job_import]
            assert stored_numbers() == sorted(set().union(*standing.values()))
        assert not Holding.objects.exists()
        assert not Member.objects.exists()
        transaction.set_rollback(True)


def test_a_wrong_job_is_not_kept_for_the_import_that_contradicts_it():
    wrong = store([1], outcome="failed")
    store([1])
    undo(wrong)
    store([1])
    assert Interaction.objects.get().quality == 1


def test_members_that_came_with_the_import_go_unless_more_is_known_of_them(vo):
    imports = [store([number], user=name) for number, name in enumerate(["ann", "bob"])]
    Membership.objects.create(vo=vo, member=Member.objects.get(name="bob"))
    reputations(), reputations("guarded")
    for job_import in imports:
        undo(job_import)
    assert [member.name for member in Member.objects.all()] == ["bob"]
    assert reputations() == {}


@pytest.mark.parametrize("vetted_by_hand", [False, True])
def test_a_site_stays_vetted_until_its_last_log_is_undone(file_of, vetted_by_hand):
    store([9], provider="kth")
    Member.objects.update(is_vetted=vetted_by_hand)
    import_jobs(file_of(swf(swf_line(1))), file_of(swf(swf_line(2))), "--site", "kth")
    states = []
    for job_import in JobImport.objects.filter(format="swf").order_by("pk"):
        undo(job_import)
        states.append(Member.objects.get(name="kth").is_vetted)
    assert states == [True, vetted_by_hand]


def test_undoing_stops_an_import_that_is_running():
    jobs = read(jobs_numbered(range(4)))
    running = begin(COMMAND_LINE, "test", JobImport.Origin.COMMAND, format="table", usable=4)
    with pytest.raises(Conflict, match="undone while it ran"):
        store_batches(running, [Batch.of(jobs[:2]), Batch.of(jobs[2:])], lambda share: undo(running))
    assert stored_numbers() == []


def test_an_import_is_undone_once_and_only_by_the_operator(administrator):
    job_import = store([1])
    with pytest.raises(Forbidden):
        undo_import(acting(administrator), job_import)
    undo(job_import)
    with pytest.raises(Conflict):
        undo(job_import)


def test_a_member_with_feedback_outlasts_the_undoing_of_their_jobs(db):
    job_import = store_jobs(SYSTEM, [Job("north", "1", 1000, "carol", "north", 60, 9, 1)], name="jobs")
    report_feedback(SYSTEM, [NewFeedback("carol", "shop", 1)])
    undo_import(SYSTEM, job_import)
    run_pending()
    job_import.refresh_from_db()
    assert (job_import.status, sorted(Member.objects.values_list("name", flat=True))) == (
        "undone",
        ["carol", "shop"],
    )
