"""Stored reputations depend on the stored records alone, however those came to be."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.django import TestCase

from reputation.formats.outcomes import Job
from reputation.models import Method, Reputation, ScoreShard
from reputation.records.imports import store_jobs
from reputation.stored import is_current, read_scores
from reputation.stored.packing import MOST_IN_ONE_PIECE
from reputation.stored.reading import partners_of
from reputation.stored.refresh import refresh_classic_part
from tests.background import run_pending
from tests.committee import run_jobs
from tests.job_files import reputations
from tests.reputation.scoring.jobs import by_the_paper
from vomes.members.actors import SYSTEM
from vomes.members.erasure import erase
from vomes.members.linking import link_login, unlink_login
from vomes.members.lookups import find_member
from vomes.members.models import Infrastructure, Login
from vomes.operations.models import Task as Task

ROW = st.tuples(
    st.sampled_from("abc"), st.sampled_from("cde"), st.integers(1, 9), st.integers(1, 4), st.integers(-1, 1)
)


def store(rows, batch="b"):
    jobs = [
        Job("s", f"{batch}.{n}", at, one, other, hours * 3600, 9, q)
        for n, (one, other, at, hours, q) in enumerate(rows)
    ]
    store_jobs(SYSTEM, jobs, name="jobs")


class TestBatches(TestCase):
    @settings(max_examples=20)
    @given(st.lists(st.lists(ROW, min_size=1, max_size=6), min_size=2, max_size=4))
    @pytest.mark.slow
    def test_batches_that_arrive_in_any_order_fold_as_the_recurrence_does(self, batches):
        for number, batch in enumerate(batches):
            store(batch, number)
            found = reputations()
        rows = [row for batch in batches for row in batch]
        assert found == pytest.approx({name: by_the_paper(rows, name) for name in found}, abs=1e-7)
        user, provider = rows[0][:2]
        local = read_scores("classic", [find_member(user).pk], [find_member(provider).pk]).local_value
        assert local[0, 0] == pytest.approx(by_the_paper(rows, user, provider), abs=1e-7)


def test_a_record_that_is_far_behind_everyone_elses_is_folded_in_its_place(db):
    rows = [(f"u{at % 4}", "north", at, 1 + at % 3, (1, -1, 1, 0, 1)[at % 5]) for at in range(10, 200)]
    late = [("u1", "north", 150, 4, -1), ("u2", "south", 3, 2, 0)]
    for number, batch in enumerate([rows, late]):
        store(batch, number)
        found = reputations()
    assert found == pytest.approx({name: by_the_paper(rows + late, name) for name in found})


@pytest.mark.slow
def test_a_busy_site_keeps_every_partner_as_its_row_is_split_and_amended(member):
    def check():
        reputations()
        users = [find_member(f"u{n}").pk for n in range(len({row[0] for row in rows}))]
        north = find_member("north").pk
        expected = [by_the_paper(rows, "north", f"u{n}") for n in range(len(users))]
        assert read_scores("classic", [north], users).local_value[0].tolist() == pytest.approx(expected)
        assert partners_of(north, "classic") == sorted(users)
        assert Reputation.objects.get(member=north, method="classic").partner_count == len(users)

    rows, edge = [], MOST_IN_ONE_PIECE
    for number, users in enumerate([range(edge), [3, edge], [5, edge + 1], [0]]):
        batch = [(f"u{n}", "north", 9 - number % 3, 1 + n % 3, (1, -1, 0)[(n + number) % 3]) for n in users]
        store(batch, number)
        rows += batch
        check()
    link_login(SYSTEM, member, "u5")
    check()
    ScoreShard.objects.all().delete()
    check()


@pytest.mark.parametrize("method", Method.values)
def test_a_login_takes_its_history_along_and_back(member, method):
    store([("old", "north", at * 86400, 1, (1, 1, 0)[at % 3]) for at in range(30)])
    before = reputations(method)
    link_login(SYSTEM, member, "old")
    assert reputations(method) == pytest.approx({"mia": before["old"], "north": before["north"]}, abs=0.02)
    unlink_login(SYSTEM, Login.objects.get(name="old"))
    assert reputations(method) == pytest.approx(before)


def test_an_erased_members_jobs_still_count_when_more_arrive(member):
    rows = [("old", "north", at, 1, -1) for at in range(20)] + [("old", "north", 30, 1, 1)]
    store(rows[:-1])
    link_login(SYSTEM, member, "old")
    reputations()
    erase(SYSTEM, member)
    store(rows[-1:], "later")
    reputations()
    assert read_scores("classic", [member.pk], []).interactions.tolist() == [21]


def test_a_new_beta_recomputes(db):
    rows = [("ann", "north", at, 2, (1, -1, 1)[at % 3]) for at in range(20)]
    store(rows)
    reputations()
    Infrastructure.objects.create(pk=1, beta=0.5)
    assert reputations()["ann"] == pytest.approx(by_the_paper(rows, "ann", beta=0.5))


def test_workers_keep_both_methods_current_with_one_guarded_recompute_for_many_batches(member):
    for _ in range(5):
        run_jobs(member, in_time=3)
    assert Task.objects.filter(name="refresh_guarded").count() == 1
    assert not any(map(is_current, Method.values))
    run_pending()
    assert all(map(is_current, Method.values))


def test_a_recompute_in_parts_gives_what_a_whole_one_does(db):
    store([(f"u{at % 40}", f"p{at % 3}", at, 1, (1, 1, -1, 0)[at % 4]) for at in range(400)])
    whole = reputations()
    ScoreShard.objects.all().delete()
    for part in range(3):
        assert not is_current("classic")
        refresh_classic_part(part=part, parts=3)
    assert is_current("classic")
    assert reputations() == whole


def test_a_busy_site_folded_period_by_period_follows_the_recurrence(db, monkeypatch):
    monkeypatch.setattr("reputation.stored.classic.FOLDED_AT_ONCE", 30)
    rows = [(f"u{at % 5}", "north", at // 3, 1 + at % 4, (1, 1, -1, 0, 1)[at % 7 % 5]) for at in range(200)]
    store(rows)
    found = reputations()
    assert found == pytest.approx({name: by_the_paper(rows, name) for name in found})
