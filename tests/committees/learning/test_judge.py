import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from committees.applications.queue import give_opinion
from committees.judging.evaluation import evaluate
from committees.judging.storage import store
from committees.learning import tables
from committees.learning.lessons import correct, forget
from committees.learning.neighbours import comparisons
from committees.learning.tables import table_of
from committees.models import Application
from committees.policy.policies import change_policy, current_policy
from committees.policy.representatives import appoint
from committees.simulation.demo.learning import fill_learning
from tests.cast import acting, make_person
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.members.actors import COMMAND_LINE
from vomes.members.lookups import find_member
from vomes.members.models import Member
from vomes.organizations.models import Membership


def findings(vo, *members):
    return evaluate(current_policy(vo), [member.pk for member in members])


def rows(representative):
    names = dict(Member.objects.values_list("pk", "name"))
    return {
        names[row.member_id]: (row.outcomes, row.judgment, row.origin) for row in table_of(representative)
    }


def teach(representative, name, judgment):
    correct(acting(representative.member), representative, find_member(name).pk, judgment)


def test_the_table_fills_from_dealings_with_enough_of_a_record(rita, run_jobs):
    run_jobs("stranger", 50, 0, 0)
    run_jobs("novice", 9, 0, 0, at="rita")
    run_jobs("rita", 20, 0, 0, at="rita")
    run_jobs("good", 0, 1, 0)
    run_jobs("good", 0, 0, 30, provider_fault=True)
    assert rows(rita) == {
        "good": ((100, 1, 0), "reliable", "dealings"),
        "fair": ((90, 0, 10), "reliable", "dealings"),
        "poor": ((40, 0, 60), "unreliable", "dealings"),
    }


def test_a_full_table_keeps_the_closest_partners(rita, run_jobs, monkeypatch):
    monkeypatch.setattr(tables, "MOST_PARTNERS", 1)
    run_jobs("poor", 1, 0, 0, at="rita")
    assert list(rows(rita)) == ["poor"]


def test_applicants_are_judged_like_their_neighbours_and_one_with_none_is_undecided(vo, rita, run_jobs):
    found = findings(vo, run_jobs("ann", 19, 0, 1), run_jobs("bob", 9, 0, 11), run_jobs("cy", 0, 20, 0))
    assert found.outcomes == ["reliable", "unreliable", "undecided"]
    assert found.reasons[2] == "all-abstain"


@pytest.mark.parametrize(
    ("k", "b", "reliable"),
    # Ann is 0.02 from "good" and 0.08 from "fair" along one line: weights of 16 to 1, or 4 to 1 with b = 3.
    [(3, 2, 16 / 17), (3, 3, 4 / 5), (1, 2, 1)],
)
def test_a_correction_counts_by_the_policys_k_and_b(vo, rita, run_jobs, k, b, reliable):
    teach(rita, "fair", "unreliable")
    change_policy(COMMAND_LINE, vo, neighbours=k, fuzzifier=b, threshold=0.6)
    assert findings(vo, run_jobs("ann", 49, 0, 1)).degrees[0] == pytest.approx((reliable, 0, 1 - reliable))


def test_a_representative_with_an_empty_table_abstains(vo, rita, member, run_jobs):
    appoint(COMMAND_LINE, vo, member)
    verdict = store(findings(vo, run_jobs("ann", 19, 0, 1))).verdicts.get()
    assert verdict.reliable == 1
    assert [each.seat.member for each in comparisons(verdict)] == [rita.member]


def test_an_ignored_row_is_nobodys_neighbour_until_it_is_reset(vo, rita, run_jobs):
    bob = run_jobs("bob", 9, 0, 11)
    teach(rita, "poor", "ignored")
    assert findings(vo, bob).outcomes == ["undecided"]
    forget(acting(rita.member), rita, find_member("poor").pk)
    assert findings(vo, bob).outcomes == ["unreliable"]
    with pytest.raises(Conflict):
        forget(acting(rita.member), rita, find_member("poor").pk)


def test_a_correction_does_not_shield_a_member_who_later_turns_bad(vo, rita, run_jobs):
    teach(rita, "good", "reliable")
    good = run_jobs("good", 0, 0, 150)
    assert rows(rita)["good"] == ((100, 0, 0), "reliable", "correction")
    assert findings(vo, good).outcomes == ["unreliable"]


def test_an_opinion_joins_the_table_unless_it_is_on_a_newcomer(vo, rita, run_jobs):
    for applicant in run_jobs("cy", 0, 20, 0), run_jobs("newcomer", 2, 0, 0):
        case = Application.objects.create(vo=vo, member=applicant, status="undecided")
        give_opinion(acting(rita.member), case, "unreliable")
    assert rows(rita)["cy"] == ((0, 20, 0), "unreliable", "opinion")
    assert "newcomer" not in rows(rita)
    assert findings(vo, run_jobs("dee", 1, 19, 0)).outcomes == ["unreliable"]


def test_a_stored_verdict_keeps_its_neighbours_and_names_only_those_in_the_vo(vo, rita, run_jobs):
    good = Membership.objects.create(vo=vo, member=find_member("good")).member
    verdict = store(findings(vo, run_jobs("ann", 49, 0, 1))).verdicts.get()
    teach(rita, "good", "unreliable")
    (seat,) = comparisons(verdict)
    shown = [(member, near.failed, near.reliable, near.weight) for near, member in seat.neighbours]
    assert shown == [(good, 0, 1, round(16 / 17, 4)), (None, 10, 1, round(1 / 17, 4))]


def test_nobody_else_corrects_a_table_and_only_its_rows_can_be_corrected(rita, operator, administrator):
    for other in operator, administrator:
        with pytest.raises(Forbidden):
            correct(acting(other), rita, find_member("poor").pk, "reliable")
    with pytest.raises(Refusal, match="not in your learning table"):
        teach(rita, "alice", "reliable")
    with pytest.raises(Refusal, match="A judgment is one of"):
        teach(rita, "poor", "splendid")
    assert not rita.lessons.exists()


def test_more_subjects_and_representatives_take_no_more_queries(vo, rita, run_jobs):
    def queries_to_judge(*members):
        findings(vo, *members)
        with CaptureQueriesContext(connection) as queries:
            findings(vo, *members)
        return len(queries)

    few = queries_to_judge(find_member("good"))
    for name in "ben", "bea":
        appoint(COMMAND_LINE, vo, Membership.objects.create(vo=vo, member=make_person(name)).member)
        run_jobs("fair", 5, 0, 0, at=name)
    assert queries_to_judge(*Member.objects.all()) == few


def test_the_demo_switches_the_judge_and_leaves_a_correction(vo, rita):
    change_policy(COMMAND_LINE, vo, judge="thresholds")
    fill_learning(vo)
    assert current_policy(vo).judge == "fknn"
    assert rita.lessons.get().judgment == "indeterminate"
