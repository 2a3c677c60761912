"""The worked example of the classic method, through stored policies, seats and overrides."""

import csv
import io

import pytest
from django.core.management import CommandError, call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from committees.judging.evaluation import evaluate
from committees.judging.explanation import summarize, voices
from committees.judging.storage import store
from committees.models import Policy, Sitting, Verdict
from committees.policy.policies import change_policy, current_policy
from committees.policy.representatives import remove_representative, set_stance, set_weight
from reputation.stored.overrides import set_override
from tests.cast import acting, make_member
from tests.committee import run_jobs, seat
from vomes.audit.models import AuditEntry
from vomes.members.actors import SYSTEM
from vomes.members.models import Infrastructure


@pytest.fixture
def subject(vo):
    """Gr = 0.8, and Lr = 0.9, 0.5477 (no shared jobs) and 0.3 with weights 1, 0.6 and 0.3."""
    # With β = 1, V = 3 + 29 and S = 10 + 40, so that V/S = 0.64.
    Infrastructure.objects.update_or_create(pk=1, defaults={"beta": 1})
    change_policy(SYSTEM, vo, method="classic")
    member = make_member("subject")
    run_jobs(member, in_time=29, late=11)
    first, _, third = seat(vo, "first", 1), seat(vo, "second", 0.6), seat(vo, "third", 0.3)
    set_override(acting(first), first, member, 0.9)
    set_override(acting(third), third, member, 0.3)
    return member


def verdict_on(member, vo):
    return store(evaluate(current_policy(vo), [member.pk])).verdicts.get()


def degrees(verdict):
    return pytest.approx((verdict.reliable, verdict.indeterminate, verdict.unreliable), abs=1e-4)


def test_unequal_weights_find_reliable(vo, subject):
    verdict = verdict_on(subject, vo)
    assert (verdict.outcome, degrees(verdict)) == ("reliable", (0.5263, 0.3158, 0.1579))
    assert [voice.combined for voice in voices(verdict)] == pytest.approx([0.84, 0.6991, 0.60], abs=1e-4)
    assert voices(verdict)[1].degrees == pytest.approx((0.3635, 0.6365, 0), abs=1e-3)
    assert [voice.tipped for voice in voices(verdict)] == [True, False, False]


def test_equal_weights_leave_it_undecided(vo, subject):
    for representative in vo.representatives.all():
        set_weight(SYSTEM, representative, 1)
    verdict = verdict_on(subject, vo)
    assert (verdict.outcome, degrees(verdict)) == ("undecided", (0.3793, 0.2414, 0.3793))
    assert summarize(verdict).startswith("The committee is divided: 38% reliable, 38% unreliable")


def test_the_weighted_mean(vo, subject):
    change_policy(SYSTEM, vo, operator="mean")
    assert degrees(verdict_on(subject, vo)) == (0.6411, 0.2010, 0.1579)


def test_a_representatives_own_alpha_replaces_the_policys(vo, subject):
    third = vo.representatives.get(member__name="third")
    set_stance(acting(third.member), third, alpha=0)
    assert voices(verdict_on(subject, vo))[2].combined == pytest.approx(0.8)


def test_a_verdict_is_explained_the_same_after_everything_has_changed(vo, subject):
    verdict = verdict_on(subject, vo)
    then = summarize(verdict), voices(verdict)
    change_policy(SYSTEM, vo, alpha=0.9, operator="mean", threshold=0.9, least_interactions=500)
    remove_representative(SYSTEM, vo.representatives.get(member__name="first"))
    run_jobs(subject, failed=100)
    verdict = Verdict.objects.get(pk=verdict.pk)
    assert (summarize(verdict), voices(verdict)) == then


def test_a_representative_abstains_on_their_own_case(vo, subject):
    first = vo.representatives.get(member__name="first").member
    run_jobs(first, in_time=50)
    assert [voice.source for voice in voices(verdict_on(first, vo))] == ["own_case", "computed", "computed"]


def test_judging_one_or_many_takes_the_same_queries(vo, subject, django_assert_num_queries):

    policy, many = current_policy(vo), [make_member(f"m{number}").pk for number in range(50)]
    evaluate(policy, [subject.pk])
    with CaptureQueriesContext(connection) as one:
        evaluate(policy, [subject.pk], as_applicants=True)
    with django_assert_num_queries(len(one)):
        evaluate(policy, [subject.pk, *many], as_applicants=True)


def command(*arguments):
    out = io.StringIO()
    call_command(*arguments, stdout=out, stderr=io.StringIO())
    return list(csv.reader(io.StringIO(out.getvalue())))


def test_the_evaluate_command_prints_the_verdict_and_changes_nothing(vo, subject):
    entries = AuditEntry.objects.count()
    assert command("evaluate", "--vo", "Astro", "subject") == [
        ["member", "verdict", "reliable", "indeterminate", "unreliable"],
        ["subject", "reliable", "0.5263", "0.3158", "0.1579"],
    ]
    command("evaluate", "--vo", "astro", "--everyone", "--method", "guarded")
    assert (Sitting.objects.count(), AuditEntry.objects.count()) == (0, entries)
    assert current_policy(vo).method == "classic"


def test_the_evaluate_command_can_say_why(vo, subject):
    assert command("evaluate", "--vo", "Astro", "first", "--reasons")[1][-1] == "too-little-evidence"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--vo", "Astro"], "--everyone"),
        (["--vo", "Astro", "nobody"], "nobody"),
        (["--vo", "Nope", "subject"], "Nope"),
    ],
)
def test_the_evaluate_command_names_what_is_wrong(subject, arguments, cause):
    with pytest.raises(CommandError, match=cause):
        command("evaluate", *arguments)


@pytest.mark.parametrize(("flags", "method"), [([], "guarded"), (["--method", "classic"], "classic")])
def test_the_create_vo_command_gives_the_default_policy(db, flags, method):
    command("create_vo", "Deep Field", *flags)
    policy = Policy.objects.filter(vo__name="Deep Field").first()
    assert (policy.method, policy.threshold, policy.least_interactions) == (method, 0.5, 10)
