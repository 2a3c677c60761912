import math

import pytest

from committees.judging import previews
from committees.models import Policy
from committees.policy import candidates, policies, representatives
from reputation.stored import catch_up
from tests.api import api_client
from tests.cast import acting, make_member
from tests.committee import run_jobs, seat
from tests.forms import rendered_values
from vomes.audit.models import AuditEntry
from vomes.errors import Forbidden, Refusal
from vomes.members.actors import SYSTEM
from vomes.organizations.models import Membership

pytestmark = pytest.mark.usefixtures("representative")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"unr": 0.67}, r"Unr \(0.67\) must be below Ind"),
        ({"ind": 0.8}, "must be below Rel"),
        ({"alpha": math.nan}, "α must be"),
        ({"threshold": math.nan}, "Verdict threshold: Must be from 0 to 0.99"),
        ({"suspension_cap": 1.5}, "may suspend"),
        ({"method": "magic"}, "guarded, classic"),
        ({"version": 9}, "no setting called version"),
    ],
)
def test_a_bad_policy_is_refused_with_the_cause(vo, changes, cause):
    before = policies.current_policy(vo)
    with pytest.raises(Refusal, match=cause):
        policies.change_policy(SYSTEM, vo, **changes)
    assert policies.current_policy(vo) == before


def test_changes_make_versions_and_an_earlier_one_can_be_restored(vo, administrator):
    earlier = policies.current_policy(vo)
    assert policies.change_policy(acting(administrator), vo, alpha=earlier.alpha) == earlier
    policies.change_policy(acting(administrator), vo, alpha=0.7)
    assert AuditEntry.objects.latest("pk").changes == [("alpha", 0.4, 0.7)]
    restored = policies.restore_policy(acting(administrator), earlier)
    assert (restored.version, restored.settings) == (earlier.version + 2, earlier.settings)


def test_only_its_administrators_change_a_policy(vo, outsider, representative):
    for member in outsider, representative:
        with pytest.raises(Forbidden):
            policies.change_policy(acting(member), vo, alpha=0.1)


@pytest.fixture
def form_values(administrator, client_of):
    page = client_of(administrator)
    return lambda **changes: rendered_values(page.get("/vo/astro/policy/"), having="alpha") | changes


def another_value(field):
    """A value that the field allows, and that is not its default."""
    if field.choices:
        return next(value for value, _ in field.flatchoices if value != field.default)
    if isinstance(field.default, bool):
        return not field.default
    return field.default + (1 if isinstance(field.default, int) else 1 / 64)


@pytest.mark.parametrize("at_defaults", [True, False])
def test_saving_the_page_untouched_keeps_every_setting(
    vo, administrator, client_of, form_values, at_defaults
):
    fields = [Policy._meta.get_field(name) for name in Policy.setting_names()]
    settings = {each.name: each.default if at_defaults else another_value(each) for each in fields}
    before = policies.change_policy(SYSTEM, vo, **settings)
    assert client_of(administrator).post("/vo/astro/policy/", form_values(step="save")).status_code == 302
    assert policies.current_policy(vo) == before


def test_a_cleared_box_is_saved_and_a_setting_that_an_old_page_lacks_is_kept(
    vo, administrator, client_of, form_values
):
    policies.change_policy(SYSTEM, vo, probation_days=30)
    values = form_values(step="save")
    del values["declines_automatically"], values["probation_days"]
    client_of(administrator).post("/vo/astro/policy/", values)
    saved = policies.current_policy(vo)
    assert (saved.admits_automatically, saved.declines_automatically, saved.probation_days) == (
        True,
        False,
        30,
    )


def test_the_api_takes_and_gives_every_setting(vo):
    settings = {name: another_value(Policy._meta.get_field(name)) for name in Policy.setting_names()}
    answer = api_client("read", "manage").patch("/api/v1/vos/astro/policy/", settings).json()
    assert {name: answer[name] for name in settings} == settings == policies.current_policy(vo).settings


def test_the_preview_names_who_would_change_and_saves_nothing(
    vo, member, administrator, client_of, form_values
):
    run_jobs(member, in_time=200)
    before = policies.current_policy(vo)
    stricter = form_values(unr=0.9, ind=0.95, rel=0.99, step="preview")
    response = client_of(administrator).post("/vo/astro/policy/", stricter)
    assert response.context["preview"].changes == [
        previews.ChangedVerdict(member.pk, False, "reliable", "unreliable")
    ]
    assert policies.current_policy(vo) == before


def test_the_page_saves_the_schedule_in_the_unit_chosen(vo, administrator, client_of, form_values):
    values = form_values(review_every=3, review_unit="hours", suspension_percent=7, step="save")
    client_of(administrator).post("/vo/astro/policy/", values)
    saved = policies.current_policy(vo)
    assert (saved.review_minutes, saved.suspension_cap, saved.author) == (180, 0.07, administrator)


@pytest.mark.parametrize(
    ("changes", "cause"), [({"unr": 0.7}, "must be below Ind"), ({"alpha": "nan"}, "Enter a number")]
)
@pytest.mark.parametrize("address", ["/vo/astro/policy/", "/vo/astro/policy/plot/"])
def test_the_page_and_its_plot_name_bad_input(
    vo, administrator, client_of, form_values, address, changes, cause
):
    before = policies.current_policy(vo)
    assert cause in client_of(administrator).post(address, form_values(step="save", **changes)).text
    assert policies.current_policy(vo) == before


def test_suggested_thresholds_leave_the_stated_shares_below_them(vo):
    policy = policies.draft_policy(vo, alpha=0)
    with pytest.raises(Refusal, match="there are 0"):
        previews.thresholds_by_rank(policy)
    members = [make_member(f"m{number}") for number in range(40)]
    for late, member in enumerate(members):
        run_jobs(member, late=late, in_time=40 - late, at=f"site{late}")
    catch_up("classic")
    stance = previews.thresholds_by_rank(policy)
    values = previews.combined_reputations(policy, [member.pk for member in members])
    shares = [(values < line).mean() for line in (stance.unr, stance.ind, stance.rel)]
    assert shares == pytest.approx([0.05, 0.15, 0.30], abs=0.06)


@pytest.mark.parametrize("weight", [0, -1, 1.01, math.nan])
def test_a_weight_outside_zero_to_one_is_refused(vo, member, weight):
    with pytest.raises(Refusal, match="above 0 and at most 1"):
        representatives.appoint(SYSTEM, vo, member, weight)
    with pytest.raises(Refusal, match="above 0 and at most 1"):
        representatives.set_weight(SYSTEM, vo.representatives.get(), weight)
    assert vo.representatives.get().weight == 1


def test_only_members_sit_on_the_committee(vo, outsider):
    with pytest.raises(Refusal, match="not a member"):
        representatives.appoint(SYSTEM, vo, outsider)


@pytest.mark.parametrize(
    ("values", "cause"), [({"unr": 0.5}, "all three"), ({"unr": 0.7, "ind": 0.6, "rel": 0.8}, "below Ind")]
)
def test_own_thresholds_are_checked_like_the_policys(vo, representative, values, cause):
    with pytest.raises(Refusal, match=cause):
        representatives.set_stance(acting(representative), vo.representatives.get(), **values)
    assert vo.representatives.get().own_values == {}


def test_small_weights_bring_a_warning_under_max_min_only(vo):
    assert candidates.weight_warning(policies.current_policy(vo), vo.representatives.all()) == ""
    representatives.set_weight(SYSTEM, vo.representatives.get(), 0.1)
    assert "No weight is above 0.1" in candidates.weight_warning(
        policies.current_policy(vo), vo.representatives.all()
    )
    assert (
        candidates.weight_warning(policies.draft_policy(vo, operator="mean"), vo.representatives.all()) == ""
    )


def test_candidates_are_reputable_members_who_know_many(vo, member):
    loner, poor = (
        Membership.objects.create(vo=vo, member=make_member(name)).member for name in ("loner", "poor")
    )
    for site in "abc":
        run_jobs(member, in_time=30, at=site)
    run_jobs(loner, in_time=200, at="a")
    run_jobs(poor, failed=50, at="d")
    catch_up("classic")
    assert [each.member for each in candidates.suggest(policies.current_policy(vo), [])] == [member, loner]


def test_a_kept_shortlist_drops_those_who_have_been_seated_suspended_or_failed_since(vo, monkeypatch):
    monkeypatch.setattr(candidates, "SHORTLIST", 3)
    best, second, third = (Membership.objects.create(vo=vo, member=make_member(name)) for name in "xyz")
    for membership, sites in (best, "abc"), (second, "ab"), (third, "a"):
        for site in sites:
            run_jobs(membership.member, in_time=30, at=site)
    catch_up("classic")
    policy = policies.current_policy(vo)
    assert len(candidates.suggest(policy, [])) == 3
    vo.memberships.filter(pk=second.pk).update(status="suspended")
    assert [each.member for each in candidates.suggest(policy, [best.member_id])] == [third.member]
    run_jobs(third.member, failed=60)
    catch_up("classic")
    assert [each.member for each in candidates.suggest(policy, [])] == [best.member]


def test_coverage_is_the_share_that_a_representative_has_worked_with(vo, member):
    run_jobs(member, in_time=5, at=seat(vo, "site").name)
    run_jobs(make_member("stranger"), in_time=5, at="elsewhere")
    catch_up("classic")
    assert candidates.coverage(policies.current_policy(vo), vo.representatives.all()) == candidates.Coverage(
        known=1, active=4
    )
