import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from committees.simulation.experiments.attacks import ringed
from committees.simulation.experiments.kit.worlds import World
from reputation.scoring.evidence import DAY
from reputation.scoring.guarded import patterns
from reputation.scoring.guarded.assessment import assess
from reputation.scoring.guarded.dealings import dealings_of
from reputation.scoring.guarded.discounts import discounts_of
from tests.reputation.scoring.jobs import jobs_of

SITE, ANN, NOBODY = 0, 1, np.array([], dtype=int)
ROWS = st.lists(
    st.tuples(
        st.integers(0, 6),
        st.integers(0, 6),
        st.integers(0, 400 * DAY),
        st.integers(1, 50),
        st.integers(-1, 1),
    ),
    max_size=60,
)


def daily(qualities, user=ANN, provider=SITE, hours=1, first_day=0):
    return [(user, provider, (first_day + day) * DAY, hours, each) for day, each in enumerate(qualities)]


def reputations(rows):
    known = assess(jobs_of(rows), NOBODY, np.array([SITE])).globals()
    return dict(zip(known.members.tolist(), known.value.tolist(), strict=True))


def assessed(world):
    return assess(world.jobs, world.founders, NOBODY)


def test_a_days_jobs_count_as_their_root_and_halve_in_120_days():
    nine_in_a_day = [(ANN, SITE, hour * 3600, 1, 1) for hour in range(9)]
    dealings = dealings_of(jobs_of([*nine_in_a_day, (ANN, SITE, 120 * DAY, 1, -1)]))
    assert dealings.size[0, 0] == pytest.approx(3 + 1)
    assert dealings.weight[0, 0] == pytest.approx(3 / 2 + 1)
    assert dealings.good[0, 0] == pytest.approx(3 / 2)


def test_a_mistyped_job_array_does_not_undo_a_good_record():
    array = [(ANN, SITE, 40 * DAY + second, 4, -1) for second in range(300)]
    assert reputations(daily([1] * 80) + array)[ANN] > 0.9


def test_no_job_buys_weight_with_its_requested_time():
    poor = daily([1, -1] * 20)
    short, long = (reputations(poor + daily([1] * 5, hours=hours, first_day=40)) for hours in (1, 1000))
    assert short == long


def test_accounts_that_no_trusted_member_works_with_vouch_for_nobody():
    others = [row for user in range(2, 8) for row in daily([1] * 40, user=user)]
    poor = daily([1, -1] * 20) + others
    shams = [row for sham in range(10, 30) for row in daily([1] * 20, provider=sham)]
    assert reputations(poor + shams)[ANN] < 0.1


def test_an_old_log_scores_as_it_did_at_its_end():
    qualities = [1, 1, 0, 1, -1] * 10
    assert reputations(daily(qualities)) == pytest.approx(reputations(daily(qualities, first_day=9000)))


@given(ROWS, st.randoms())
def test_any_jobs_in_any_order_give_the_same_reputations_from_0_to_1(rows, random):
    expected = reputations(rows)
    assert reputations(random.sample(rows, len(rows))) == pytest.approx(expected)
    assert all(math.isfinite(value) and 0 <= value <= 1 for value in expected.values())


def test_a_ring_is_found_and_its_jobs_are_explained_away():
    world = ringed(np.random.default_rng(1))
    assessment = assessed(world)
    found = [finding.member_ids for finding in patterns.rings(assessment)]
    assert sum(group.tolist() in found for group in np.split(world.cheats, 20)) >= 18
    assert not set(world.honest.tolist()) & {member for group in found for member in group}
    assert any(
        "come from 9 accounts that had far more jobs" in said for said in discounts_of(assessment)[999]
    )


def test_a_failing_site_is_found_and_costs_its_users_little():
    world = World(np.random.default_rng(1), cheats=0)
    world.mingle(100)
    before = assessed(world).globals().value
    site, users = 1000, world.honest[:100]
    world.patterns = np.vstack([world.patterns, (0.1, 0.1, 0.8)])
    world.run(np.repeat(users, 40), np.full(4000, site))
    assessment = assessed(world)
    assert [finding.member_ids for finding in patterns.failing_providers(assessment)] == [[site]]
    assert assessment.globals().value[users].mean() == pytest.approx(before[users].mean(), abs=0.02)
    assert "of everyone else's jobs also go wrong" in discounts_of(assessment)[users[0]][0]


def test_an_ordinary_ci_shows_no_pattern():
    assessment = assessed(ringed(np.random.default_rng(1), staged=0))
    assert [*patterns.rings(assessment), *patterns.failing_providers(assessment)] == []
