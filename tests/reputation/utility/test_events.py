import math
from dataclasses import replace
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from reputation.utility import terms
from reputation.utility.events import MOST_REPORTS, EventReport, report_events
from reputation.utility.models import Event
from tests.cast import acting, make_member
from vomes.errors import Conflict, Forbidden, Refusal
from vomes.members.actors import SYSTEM
from vomes.members.models import Login
from vomes.members.signals import logins_moved
from vomes.organizations.models import Membership

SOUND = EventReport("north", "mia", timezone.now(), issue="throughput", measured=90)


def figures(vo):
    return vo.assessments.values_list("reputation", "deviation", "events").get()


@pytest.mark.parametrize("order", [(0, 1, 2), (2, 0, 1)])
def test_the_worked_example_in_any_order_of_arrival(vo, report, order):
    terms.set_monitoring(SYSTEM, vo, memory_days=10, default_penalty=0.5)
    for position in order:
        report([120, 50, 90][position], day=10 * position)
    assert figures(vo) == pytest.approx((0.811112, 0.152276, 3), abs=1e-6)


def test_a_new_memory_reweighs_old_events(vo, report):
    report(100, day=0)
    report(0, day=10)
    terms.set_monitoring(SYSTEM, vo, memory_days=10, default_penalty=0.5)
    assert figures(vo)[0] == pytest.approx(1 / (1 + math.e))


def test_a_users_own_sla_comes_first_and_rewrites_no_history(vo, report):
    report(50, day=0)
    terms.set_sla(SYSTEM, vo, provider="north", issue="throughput", level=200, user="mia")
    report(50, day=1)
    assert list(Event.objects.order_by("time").values_list("utility", flat=True)) == [0.5, 0.25]


def test_the_narrowest_rule_sets_the_penalty(vo, report):
    report("submit", day=0)
    report("mine", day=1)
    scopes = [{}, {"provider": "north"}, {"user": "mia"}, {"provider": "north", "user": "mia"}]
    for day, (scope, penalty) in enumerate(zip(scopes, [1, 0.75, 0.25, 0], strict=True), start=2):
        terms.set_rule(SYSTEM, vo, action="mine", penalty=penalty, **scope)
        report("mine", day=day)
    assert list(Event.objects.order_by("time").values_list("utility", flat=True)) == [
        1,
        0.5,
        0,
        0.25,
        0.75,
        1,
    ]


def test_a_batch_sent_twice_counts_once(vo, north):
    batch = [SOUND, SOUND, replace(SOUND, measured=80)]
    assert [report_events(SYSTEM, vo, batch) for _ in range(2)] == [2, 0]
    assert figures(vo) == pytest.approx((0.85, 0.05, 2))


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"measured": math.nan}, "measured"),
        ({"measured": math.inf}, "measured"),
        ({"measured": -1}, "measured"),
        ({"measured": None}, "measured"),
        ({"issue": "latency"}, "issue"),
        ({"issue": " "}, "issue"),
        ({"action": "submit"}, "action"),
        ({"provider": "nowhere"}, "provider"),
        ({"provider": "oscar"}, "provider"),
        ({"provider": "mia"}, "user"),
        ({"user": "oscar"}, "user"),
        ({"user": "m\0a"}, "user"),
        ({"time": SOUND.time + timedelta(days=1)}, "time"),
    ],
)
def test_one_bad_event_is_named_and_nothing_is_stored(vo, north, outsider, change, field):
    with pytest.raises(Refusal) as refusal:
        report_events(SYSTEM, vo, [SOUND, replace(SOUND, **change)])
    assert (refusal.value.item, refusal.value.field) == (1, field)
    assert not Event.objects.exists()


def test_an_oversized_batch_is_refused(vo):
    with pytest.raises(Refusal, match="at most 1,000"):
        report_events(SYSTEM, vo, [SOUND] * (MOST_REPORTS + 1))


def test_a_closed_vo_takes_no_more_and_keeps_its_history(vo, report):
    report(90)
    type(vo).objects.update(closed_at=timezone.now())
    with pytest.raises(Conflict, match="closed"):
        report(10, day=1)
    with pytest.raises(Conflict, match="closed"):
        terms.remove_sla(SYSTEM, vo.slas.get())
    assert figures(vo) == (0.9, 0, 1)


def test_members_and_other_sites_monitors_cannot_report(vo, north, member, add_site):
    with pytest.raises(Forbidden):
        report_events(acting(member), vo, [SOUND])
    with pytest.raises(Forbidden, match="only on south"):
        report_events(SYSTEM, vo, [SOUND], only_at=add_site("south"))


def test_events_follow_a_login_to_its_owner(vo, member, report):
    old = Membership.objects.create(vo=vo, member=make_member("m.old")).member
    for user, action, measured in (("mia", "submit", 100), ("m.old", "mine", 60)):
        report(action, user=user)
        report(measured, user=user)
    Login.objects.filter(member=old).update(member=member)
    logins_moved.send(None, member_ids=[old.pk, member.pk])
    assert dict(vo.assessments.values_list("subject__name", "reputation")) == {"mia": 0.75, "north": 0.8}
    assert vo.assessments.count() == 2


def test_a_batch_takes_the_same_queries_whatever_its_size(vo, north):
    def queries(size):
        names = [
            Membership.objects.create(vo=vo, member=make_member(f"{size}-{n}")).member.name
            for n in range(size)
        ]
        with CaptureQueriesContext(connection) as captured:
            report_events(SYSTEM, vo, [replace(SOUND, user=name) for name in names])
        return len(captured)

    assert queries(2) == queries(50)
