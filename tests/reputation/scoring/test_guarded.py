import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from committees.fuzzy.committee import Committee
from committees.fuzzy.thresholds import Stance
from committees.simulation.experiments.attacks import helped, ringed
from committees.simulation.experiments.kit.committee import errors_in
from committees.simulation.experiments.kit.worlds import World
from reputation.scoring.evidence import DAY, Jobs
from reputation.scoring.guarded import patterns
from reputation.scoring.guarded.assessment import assess, score
from reputation.scoring.guarded.daily import DailyCounts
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
    known = assess(DailyCounts.of(jobs_of(rows)), NOBODY, np.array([SITE])).globals()
    return dict(zip(known.members.tolist(), known.value.tolist(), strict=True))


def assessed(world):
    return assess(DailyCounts.of(world.jobs), world.founders, NOBODY)


def test_a_lone_user_of_a_site_follows_the_documented_formula():
    """Six jobs on one day, one of them failed, are worth 6 / (1 + 5 * 0.2) = 3. One is late 300 days on."""
    rows = [(ANN, SITE, hour * 3600, 1, 1 if hour else -1) for hour in range(6)] + [
        (ANN, SITE, 300 * DAY, 1, 0)
    ]
    found = assess(DailyCounts.of(jobs_of(rows)), NOBODY, np.array([SITE])).forecast
    success = 1 - 0.0732  # with no other user to go by, the site is taken for an ordinary member
    size, well = success * (3 / 2 + 1), 2.5 / 2 + 0.4
    evidence = size**2 / (success * (3 / 4 + 1))
    rate = (evidence * (1 - well / size) + 5 * 0.145) / (evidence + 5)
    assert (found.evidence[ANN], found.rate[ANN]) == pytest.approx((evidence, rate), rel=0.02)
    assert found.value[ANN] == pytest.approx(0.67 ** ((rate / 0.145) ** 2), rel=0.03)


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
    assert any("come from 9 accounts" in said for said in discounts_of(assessment)[999])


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


def outcomes(jobs, subjects, observers=(SITE,), vetted=(SITE,), trusted=(), committee=None):
    lists = subjects, observers, trusted, vetted
    scores = score(jobs, *(np.array(each, dtype=int) for each in lists))
    return (committee or Committee.default("guarded", len(observers))).outcomes(scores).tolist()


def cluster(users=30, days=60):
    """Each user loses one job in twenty, on days of their own."""
    return [row for user in range(1, users + 1) for row in daily(sparse(days, user), user=user)]


def sparse(days, offset):
    return [-1 if (day + offset) % 20 == 0 else 1 for day in range(days)]


def test_a_sites_bad_week_is_held_against_nobody_but_one_users_bad_week_is():
    week = [-1] * 10
    shared = [row for user in range(1, 11) for row in daily(week, user=user, first_day=60) * 3]
    assert outcomes(jobs_of(cluster() + shared), [ANN]) == ["reliable"]
    assert outcomes(jobs_of(cluster() + daily(week, first_day=60) * 3), [ANN]) == ["unreliable"]
    said = discounts_of(assess(DailyCounts.of(jobs_of(cluster() + shared)), NOBODY, np.array([SITE])))[ANN]
    assert said[0].startswith("30 late or failed jobs ended on days when the site's other users")


def test_trusted_accomplices_get_few_cheats_admitted():
    assert errors_in(helped(np.random.default_rng(1), staged=100), "guarded").pe <= 0.03


@pytest.mark.parametrize(("founders", "users", "jobs"), [(0, 1, 5), (10, 200, 100)])
def test_records_at_an_unrelated_site_move_no_reputation(founders, users, jobs):
    world = ringed(np.random.default_rng(1), founders=10)
    yearly = [(2001 + user, 2000, year * 365 * DAY, 1, 1) for user in range(users) for year in range(jobs)]
    before, after = (
        score(each, world.members, world.representatives, world.founders[:founders], np.array([2000]))
        for each in (world.jobs, Jobs.joined([world.jobs, jobs_of(yearly)]))
    )
    for name, values in vars(before).items():
        assert getattr(after, name) == pytest.approx(values), name


def test_each_control_of_the_administrator_can_turn_a_verdict():
    """Ann does well at the site, and fails half of her jobs with one of two representatives."""
    rita = 99
    with_rita = [row for user in range(2, 20) for row in daily(sparse(20, user), user=user, provider=rita)]
    good = daily([1] * 60) * 9
    jobs = jobs_of(cluster() + good + with_rita + daily([1, -1] * 20, provider=rita))

    def found(weights=(1, 1), member=ANN, **changes):
        stance = Stance(**{"alpha": 0.4, "unr": 0.6, "ind": 0.67, "rel": 0.75} | changes)
        committee = Committee([stance] * 2, weights)
        return outcomes(jobs, [member], [SITE, rita], [SITE, rita], committee=committee)[0]

    assert found() == "undecided"
    assert found(alpha=0.05) == "reliable"
    assert found(weights=(1, 0.2)) == "reliable"
    assert found(weights=(0.2, 1), alpha=0.8) == "unreliable"
    assert found(member=25) == "reliable"
    assert found(member=25, ind=0.9, rel=1) == "undecided"
    assert found(weights=(0.2, 1), alpha=0.8, unr=0, ind=0.3) == "undecided"


def test_a_vetted_site_that_fails_is_not_held_against_its_users():
    world = World(np.random.default_rng(1), size=400, founders=100, cheats=0)
    world.mingle(100)
    broken, users = world.honest[:3], world.honest[3:63]
    world.patterns[broken] = 0.1, 0.1, 0.8
    world.run(np.repeat(users, 40), np.tile(broken, 800))
    assert outcomes(world.jobs, users, vetted=broken, trusted=world.founders).count("unreliable") <= 3


@pytest.mark.parametrize("users", [2, 4])
def test_a_broken_site_with_few_users_does_not_condemn_them(users):
    broken = 99
    lost = [row for user in range(1, users + 1) for row in daily([-1] * 11 + [1], user, broken) * 2]
    assert outcomes(jobs_of(cluster() + lost), [ANN], vetted=[SITE, broken]) == ["reliable"]


def test_successes_staged_at_sham_sites_move_no_other_user_of_the_real_one():
    real = cluster() + daily([1, 1, 1, 1, -1] * 12, user=40)
    staged = [row for sham in range(50, 58) for row in daily([1] * 60, user=ANN, provider=sham)]
    before, after = reputations(real), reputations(real + staged)
    assert after[40] == pytest.approx(before[40])


def test_a_vetted_site_is_not_found_unreliable_for_users_whose_own_trouble_comes_and_goes():
    spells = [1] * 30 + [1, -1, -1] * 10
    rows = [row for user in range(1, 21) for row in daily(spells, user=user, first_day=9 * user)]
    assert outcomes(jobs_of(rows), [SITE], observers=[99]) != ["unreliable"]


def test_an_unvetted_site_at_which_trusted_members_also_do_better_is_believed():
    good_site, only_there = 99, 50
    rows = cluster() + [
        row for user in [*range(1, 31), only_there] for row in daily([1] * 60, user, good_site)
    ]
    assert outcomes(jobs_of(rows), [only_there], trusted=range(1, 11)) == ["reliable"]
