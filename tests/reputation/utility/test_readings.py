import pytest
from django.utils import timezone

from committees.simulation.demo import service_levels
from reputation.utility.broker import order_users, rank_providers
from reputation.utility.models import Assessment
from reputation.utility.readings import read
from reputation.utility.terms import set_sla
from tests.cast import make_member
from vomes.members.actors import SYSTEM
from vomes.members.models import Institution, Member
from vomes.organizations.models import Membership


def join(vo, name):
    return Membership.objects.create(vo=vo, member=make_member(name))


@pytest.fixture
def two_vos(vo, other_vo, member, report, add_site):
    add_site("south")
    add_site("idle")
    Member.objects.update(institution=Institution.objects.create(name="Uni"))
    join(vo, "ned")
    Membership.objects.create(vo=other_vo, member=member)
    set_sla(SYSTEM, vo, provider="north", issue="uptime", level=100)
    set_sla(SYSTEM, other_vo, provider="north", issue="throughput", level=100)
    report(100)
    report(60)
    report(40, user="ned")
    report(100, issue="uptime")
    report(20, provider="south")
    report(30, to=other_vo)
    report("mine")


@pytest.mark.parametrize(
    ("level", "reputations"),
    [
        ("consumer", [0.2, 0.3, 0.4, 0.5, 0.8, 1]),
        ("issue", [0.2, 0.3, 0.5, 0.6, 1]),
        ("vo", [0.2, 0.3, 0.5, 0.8]),
        ("ci", [0.2, 0.5, 0.55]),
        ("institution-in-vo", [0.3, 0.5]),
        ("institution", [0.4]),
    ],
)
def test_each_level_is_the_mean_of_the_one_below(two_vos, level, reputations):
    standings = read(Assessment.objects.all(), level).values()
    assert sorted(standing.reputation for standing in standings) == pytest.approx(reputations)


def test_the_deviation_is_averaged_up_the_same_way(two_vos, north):
    assert list(read(north.assessments.all(), "ci").values()) == [pytest.approx((0.55, 0.2 / 8, 5))]


def test_the_broker_shares_work_by_reputation_in_that_vo(two_vos, vo):
    ranking = rank_providers(vo)
    assert [each.member.name for each in ranking] == ["north", "idle", "south"]
    assert [each.share for each in ranking] == pytest.approx([8 / 15, 5 / 15, 2 / 15])


def test_a_suspended_provider_and_a_closed_vo_get_no_work(two_vos, vo, north):
    Membership.objects.create(vo=vo, member=north, status="suspended")
    assert [each.member.name for each in rank_providers(vo)] == ["idle", "south"]
    vo.closed_at = timezone.now()
    assert rank_providers(vo) == order_users(vo) == []


def test_users_are_served_in_order_of_conduct(vo, report):
    for name in ("ned", "new"):
        join(vo, name)
    report("mine")
    report("submit", user="ned")
    assert [each.member.name for each in order_users(vo)] == ["ned", "new", "mia"]


def test_the_demo_has_good_and_poor_providers_and_users(vo):
    for number in range(5):
        join(vo, f"user{number}")
    service_levels.fill(vo, [make_member(f"site{number}", is_provider=True) for number in range(3)])
    assert [each.member.name for each in rank_providers(vo)] == ["site0", "site1", "site2"]
    assert order_users(vo)[-1].member.name == "user4"
